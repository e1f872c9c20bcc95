const MAX_WORD_CHARACTERS = 24;
const MAX_RECORD_WORDS = 5000;

/** Scripts that are written without blanks are searched a character at a time. */
const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]/gu;

/** A text's distinct words, without case or accents. */
export function wordsOf(text: string): string[] {
  const plain = text
    .normalize('NFKD')
    .toUpperCase()
    .replaceAll(/[\u0300-\u036f]/g, '')
    .normalize('NFC');
  const words = plain.replaceAll(UNSPACED, ' $& ').match(/[\p{L}\p{N}\p{M}]+/gu) ?? [];
  return [...new Set(words.map((word) => Array.from(word).slice(0, MAX_WORD_CHARACTERS).join('')))];
}

/**
 * Every beginning of every word of a record. With each in the index, a search is an equality, whose rows come in the
 * order of the records. A range over whole words would have to sort every match to give the first page.
 */
export function termsOf(fields: Readonly<Record<string, string>>): Set<string> {
  const texts = Object.entries(fields).flatMap(([name, value]) => (name.startsWith('_') ? [] : [value]));
  const terms = new Set<string>();
  for (const word of wordsOf(texts.join(' ')).slice(0, MAX_RECORD_WORDS)) {
    let term = '';
    for (const character of word) terms.add((term += character));
  }
  return terms;
}
