import fc from 'fast-check';

export const sample = (arbitrary, numRuns) => fc.sample(arbitrary, { numRuns, seed: 274, unbiased: true });

export const textOf = (characters, maxLength, minLength = 0) =>
  fc.string({ unit: fc.constantFrom(...characters), minLength, maxLength, size: 'max' });

/** Numbers of up to `length` digits, rich in the nines, fives and zeros that rounding turns on. */
export const numberOf = (length) =>
  fc
    .tuple(
      fc.constantFrom('', '', '-'),
      fc.oneof(textOf('0123456789', length, 1), textOf('009945', length, 1)),
      fc.option(fc.nat(length), { freq: 3 }),
      fc.oneof({ weight: 4, arbitrary: fc.constant(0) }, { weight: 1, arbitrary: fc.integer({ min: -14, max: 14 }) }),
    )
    .map(([sign, digits, point, exponent]) => {
      const mantissa = point === null ? digits : `${digits.slice(0, point)}.${digits.slice(point)}`;
      const text = sign + mantissa + (exponent === 0 ? '' : `E${exponent}`);
      return /^(0|-?[1-9]\d{0,8})$/.test(text) ? Number(text) : text;
    });
