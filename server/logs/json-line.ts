const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** Half a surrogate pair is legal JSON that many readers refuse. */
const wellFormed = (_key: string, value: unknown): unknown =>
  typeof value === 'string' ? value.replaceAll(/\p{Cs}/gu, '\ufffd') : value;

/** A log entry as one object on one line, the time first, with nothing in it that a terminal would obey. */
export const jsonLine = (fields: Readonly<Record<string, string | number | boolean | undefined>>): string =>
  JSON.stringify({ time: new Date().toISOString(), ...fields }, wellFormed).replaceAll(
    /[\p{Cc}\u2028\u2029]/gu,
    escaped,
  );
