// A day is a count from 1 January 0001, as in DATE('B').
export const SECONDS_A_DAY = 86_400;
const MILLISECONDS_A_DAY = SECONDS_A_DAY * 1000;
const DAY_OF_1970 = 719_162;
export const LAST_DAY = 3_652_058;

export const twoDigits = (count: number): string => String(count).padStart(2, '0');

/** The month counts from 1. A day or month out of range carries over. */
export const dayOf = (year: number, month: number, day: number): number =>
  new Date(0).setUTCFullYear(year, month - 1, day) / MILLISECONDS_A_DAY + DAY_OF_1970;

export function dateOf(day: number): { year: number; month: number; day: number } {
  const date = new Date((day - DAY_OF_1970) * MILLISECONDS_A_DAY);
  return { year: date.getUTCFullYear(), month: date.getUTCMonth() + 1, day: date.getUTCDate() };
}

export const localDay = (moment: Date): number => dayOf(moment.getFullYear(), moment.getMonth() + 1, moment.getDate());

export const localSeconds = (moment: Date): number =>
  moment.getHours() * 3600 + moment.getMinutes() * 60 + moment.getSeconds();

/** Seconds since 1970 at a local day and time. */
export function ticksAt(base: number, seconds: number): number {
  const { year, month, day } = dateOf(base);
  const moment = new Date(2000, 0, 1, 12);
  moment.setFullYear(year, month - 1, day);
  return moment.setHours(0, 0, seconds, 0) / 1000;
}

export const clockText = (seconds: number): string =>
  [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60].map(twoDigits).join(':');

export const localParts = (moment: Date): { year: string; month: string; day: string; clock: string } => ({
  year: String(moment.getFullYear()),
  month: twoDigits(moment.getMonth() + 1),
  day: twoDigits(moment.getDate()),
  clock: clockText(localSeconds(moment)),
});

/** The whole number that a text spells, whatever NUMERIC DIGITS is, or else NaN. */
export function countIn(text: string): number {
  const count = /^ *(?:[+-] *)?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)? *$/i.test(text) ? Number(text.replaceAll(' ', '')) : NaN;
  return Number.isSafeInteger(count) ? count + 0 : NaN;
}
