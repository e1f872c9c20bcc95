import { expect } from 'chai';
import fc from 'fast-check';
import { describeWith } from '../../../support/programs.ts';
import { differences, ours } from './cases.ts';
import { numberOf, sample } from './generators.ts';

const SETTINGS = [
  [{ digits: 9 }, 9],
  [{ digits: 5, fuzz: 1 }, 9],
  [{ digits: 3, form: 'ENGINEERING' }, 4],
  [{ digits: 15 }, 15],
  [{ digits: 20, fuzz: 2, form: 'ENGINEERING' }, 20],
  [{ digits: 60 }, 60],
];

const withoutTrailingZeros = (text) => text.replace(/(\.\d*?)0+(?=E|$)/, '$1').replace(/\.(?=E|$)/, '');

/** The listed differences, by operator. */
const EXPLAINED = {
  '//': (row) => withoutTrailingZeros(row.ours) === withoutTrailingZeros(row.regina),
  // Regina rounds twice, so that a product that goes on with 45 to 49 is rounded up.
  '*': (row, { digits }) => {
    const longer = ours(row.case, { digits: digits + 2 }).replace(/E.*|\D/g, '');
    return /(4[5-9]|50)$/.test(longer);
  },
};

describeWith(['regina'], 'REXX arithmetic, compared with Regina', (regina) => {
  for (const [settings, length] of SETTINGS) {
    const number = numberOf(length);
    for (const operator of ['+', '-', '*', '/', '%', '//', '=', '<']) {
      it(`agrees on ${operator} under ${JSON.stringify(settings)}`, () => {
        const cases = sample(fc.tuple(fc.constant(operator), number, number), 400);
        expect(differences(regina, cases, settings).filter((row) => !EXPLAINED[operator]?.(row, settings))).to.eql([]);
      });
    }
    it(`agrees on the prefix operators under ${JSON.stringify(settings)}`, () => {
      expect(differences(regina, sample(fc.tuple(fc.constantFrom('+', '-'), number), 200), settings)).to.eql([]);
    });
  }

  it('agrees on powers that need no rounding on the way', () => {
    const base = fc.constantFrom(2, -2, 7, 10, '1.5', '-0.25', '1.10', '12.5', '0.01');
    const cases = sample(fc.tuple(fc.constant('**'), base, fc.integer({ min: 0, max: 9 })), 200);
    expect(differences(regina, cases, { digits: 30 })).to.eql([]);
  });

  it('agrees on which of two strings comes first', () => {
    const text = fc.constantFrom('', ' ', 'a', ' a ', 'a\t', 'ab', 'A', 1, ' 1.0 ', '1e', '\xff');
    expect(differences(regina, sample(fc.tuple(fc.constantFrom('=', '<'), text, text), 400))).to.eql([]);
  });
});
