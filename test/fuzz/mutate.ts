/** Text that parsers give a meaning to, or forget that they may meet. */
const AWKWARD = [
  ...' \t\n\r"\'`\\/*?,;:=#%&|!$.-+()[]{}<>\0\x1a\x7f\x85\xa0\xff\u2028\ufeffİß',
  ...[
    '//',
    '..',
    '/*',
    '*/',
    '<!--',
    '-->',
    '${',
    '%00',
    '%2F',
    '%ff',
    '%c3',
    '\r\n',
    ' ,\n',
    '\n\n',
    '\\\n',
    '😀',
    'D:',
  ],
  ...['0', '-1', '1e999', '0.5', '65536', '4294967296', '9'.repeat(30), 'NaN', '__proto__', 'constructor', 'toString'],
];

/** `below(n)` gives the same whole numbers for the same seed, on any machine. */
export function randomFrom(seed) {
  let state = Math.imul(seed, 0x9e3779b1) | 1;
  const below = (limit) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return Math.floor(((state >>> 0) / 2 ** 32) * limit);
  };
  return { below, pick: (items) => items[below(items.length)] };
}

const wordsIn = (text) => text.match(/\w+/g) ?? [''];

/** One of the samples with a few faults. Now and then a piece is repeated to `longest` characters. */
export function mutate({ below, pick }, samples, longest) {
  let text = pick(samples);
  const splice = (length, insert) => {
    const at = below(text.length + 1);
    return text.slice(0, at) + insert(text.slice(at, at + length)) + text.slice(at + length);
  };
  const replaceWord = (word) => {
    let left = below(wordsIn(text).length);
    return text.replace(/\w+/g, (old) => (left-- === 0 ? word : old));
  };
  const changes = [
    () => splice(1 + below(8), () => ''),
    () => splice(below(2), () => pick(AWKWARD)),
    () => splice(below(40), (piece) => piece + piece),
    () => splice(0, () => pick(pick(samples).split(/(?<=\n)/))),
    () => replaceWord(pick(AWKWARD)),
    () => replaceWord(pick(wordsIn(pick(samples)))),
    () => replaceWord(''),
    () => text.slice(0, below(text.length + 1)),
  ];
  for (let left = 1 + below(3); left > 0; left--) text = pick(changes)();
  if (below(4) > 0) return text;
  // A slow pattern shows when a long run almost matches, so the run may end in something that spoils it.
  return splice(below(2) * (1 + below(below(2) ? 3 : 16)), (piece) => {
    const unit = piece || pick([' ', pick(AWKWARD)]);
    return unit.repeat(longest / unit.length) + pick(['', 'x', pick(AWKWARD)]);
  });
}
