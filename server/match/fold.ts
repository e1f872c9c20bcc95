const NON_ASCII = /[\u0080-\uffff]/;

function foldCharacter(character: string): string {
  const upper = character.toUpperCase();
  const folded = (upper.length === character.length ? upper : character).toLowerCase();
  return folded.length === character.length ? folded : character;
}

/**
 * The one case folding of rules, file names, user names and privileges. The result is as long as the text's composed
 * form, so a position in one is a position in the other.
 */
export function fold(text: string): string {
  if (!NON_ASCII.test(text)) return text.toLowerCase();
  return Array.from(text.normalize('NFC'), foldCharacter).join('');
}
