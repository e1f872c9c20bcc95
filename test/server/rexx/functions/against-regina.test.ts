import { expect } from 'chai';
import fc from 'fast-check';
import { describeWith } from '../../../support/programs.ts';
import { differences } from '../numbers/cases.ts';
import { numberOf, sample } from '../numbers/generators.ts';
import { ARGUMENTS } from './generators.ts';

const upTo = (most) => fc.option(fc.nat(most), { nil: undefined, freq: 2 });
const number = fc.oneof({ weight: 20, arbitrary: numberOf(9) }, { weight: 1, arbitrary: fc.constantFrom('', 'x') });
const plainNumber = number.filter((value) => !String(value).includes('E'));
const NUMERIC_ARGUMENTS = {
  ABS: [plainNumber],
  FORMAT: [number, upTo(12), upTo(6), upTo(3), upTo(6)],
  MAX: [plainNumber, plainNumber, plainNumber],
  MIN: [plainNumber, plainNumber, plainNumber],
  SIGN: [number],
  TRUNC: [plainNumber, upTo(6)],
};

const misplacedBlank = (row) => /^error 40.2[45]$/.test(row.ours) && row.case[1].includes(' ');
const exponentShown = (row) => row.regina.includes('E+') && Number(row.regina) === Number(row.ours);
const lostZeros = (row) =>
  row.case[3] === undefined && row.ours.replace(/(\.\d*?)0+(?=E| |$)/, '$1').replace(/\.(?=E| |$)/, '') === row.regina;

/** The listed differences, by function. */
const EXPLAINED = {
  B2X: misplacedBlank,
  C2D: exponentShown,
  FORMAT: (row) => lostZeros(row) || (row.case[4] === 0 && row.case[5] === 0 && row.regina === 'error 40.38'),
  TRUNC: (row) => Number(row.ours) === 0 && row.regina === `-${row.ours}`,
  X2B: misplacedBlank,
  X2D: (row) => exponentShown(row) || (row.ours === 'error 40.25' && /^error 40.1[23]$/.test(row.regina)),
};

describeWith(['regina'], 'REXX built-in functions, compared with Regina', (regina) => {
  const agrees = (name, args, settings) => {
    const cases = sample(fc.tuple(fc.constant(name), ...args), 400);
    expect(differences(regina, cases, settings).filter((row) => !EXPLAINED[name]?.(row))).to.eql([]);
  };

  for (const [name, args] of Object.entries({ ...ARGUMENTS, ...NUMERIC_ARGUMENTS })) {
    // Regina can crash in TRUNC, so it gets no exponents and ample DIGITS.
    it(`${name} gives the same results and errors`, () => agrees(name, args, name === 'TRUNC' ? { digits: 40 } : {}));
  }

  it('FORMAT gives the same results in engineering form', () => {
    agrees('FORMAT', NUMERIC_ARGUMENTS.FORMAT, { form: 'ENGINEERING' });
  });

  it('RANDOM refuses the same ranges', () => {
    const ranges = [[5, 1], [-1], [100_001], [1, 100_002], ['x'], [1, 2, -1], [7, 7], [0]];
    expect(
      differences(
        regina,
        ranges.map((args) => ['RANDOM', ...args]),
      ),
    ).to.eql([]);
  });
});
