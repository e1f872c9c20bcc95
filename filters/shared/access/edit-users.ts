import { readFileSync } from 'node:fs';
import path from 'node:path';
import iconv from 'iconv-lite';
import { CORE_FILE } from '../../../server/config/core-parameters.ts';
import { decodeText, detectEncoding } from '../../../server/config/decode-text.ts';
import { readParameters } from '../../../server/config/parameters.ts';
import { formatProblem, PlainError } from '../../../server/config/problems.ts';
import { Reader } from '../../../server/config/reader.ts';
import { splitWords } from '../../../server/config/words.ts';
import { statIfAny } from '../../../server/files/signature.ts';
import { withFileLock } from '../../../server/files/lock.ts';
import { writeWhole } from '../../../server/files/write-whole.ts';
import { fold } from '../../../server/match/fold.ts';
import { hashPassword } from './passwords.ts';
import { privilegeNamed } from './requirement.ts';
import { checkUserName, INHOUSE_LINE, parseUser, USERS_CFG, USERS_FILE, type User } from './users.ts';

type AskPassword = () => Promise<string>;

export interface UsersFile {
  readonly shownName: string;
  list(): User[];
  add(name: string, privileges: readonly string[], askPassword: AskPassword): Promise<void>;
  setPassword(name: string, askPassword: AskPassword): Promise<void>;
  remove(name: string): Promise<void>;
}

const OWNER_ONLY = 0o600;
const LINE = /[^\r\n]*(\r\n|\r|\n)|[^\r\n]+/g;
const readOrEmpty = (file: string): Buffer => (statIfAny(file) ? readFileSync(file) : Buffer.alloc(0));
/** Each with its line ending. */
const linesOf = (bytes: Buffer): string[] => decodeText(bytes).match(LINE) ?? [];
/** SRE-http writes `nickname/name` as `nickname// name`. */
const withOneSlash = (line: string): string => line.replace(/^\s*([^\s/"]+)\/\/\s*("?)/, '$2$1/');
const indexOf = (lines: readonly string[], name: string): number =>
  lines.findIndex((line) => fold(splitWords(withOneSlash(line))[0]?.text ?? '') === fold(name));

function encodeLike(before: Buffer, lines: readonly string[]): Buffer {
  const encoding = detectEncoding(before);
  const addBOM = iconv.decode(before, encoding, { stripBOM: false }).startsWith('\ufeff');
  if (encoding !== 'win1252') return iconv.encode(lines.join(''), encoding, { addBOM });
  // The file may be in an OS/2 code page, some of whose bytes Windows-1252 lacks, so untouched lines keep their own.
  const oldLines = (before.toString('latin1').match(LINE) ?? []).map((line) => Buffer.from(line, 'latin1'));
  const oldBytes = new Map(oldLines.map((bytes) => [iconv.decode(bytes, encoding), bytes]));
  return Buffer.concat(lines.map((line) => oldBytes.get(line) ?? iconv.encode(line, encoding)));
}

/** Changes the lines of a text file, and keeps its encoding, byte-order mark and line endings. */
function rewrite(file: string, change: (lines: string[], ending: string) => void): Promise<void> {
  return withFileLock(file, async () => {
    const before = readOrEmpty(file);
    const lines = linesOf(before);
    const ending = /\r\n|\r|\n/.exec(lines[0] ?? '')?.[0] ?? '\n';
    change(lines, ending);
    const ended = lines.map((line) => (/[\r\n]$/.test(line) ? line : line + ending));
    const text = ended.join('');
    const after = encodeLike(before, ended);
    await writeWhole(file, decodeText(after) === text ? after : text, OWNER_ONLY);
  });
}

async function askForHash(askPassword: AskPassword): Promise<string> {
  const password = await askPassword();
  if (password === '' || /[\r\n]/.test(password)) throw new PlainError('the password must be one line, and not empty');
  return hashPassword(password);
}

/** A reader of its own, for faults in the core's file do not keep the users from being edited. */
const usesSrehttp2 = (siteDir: string): boolean =>
  readParameters(new Reader(siteDir), CORE_FILE).FILTER.some(({ value }) => fold(value) === 'srehttp2');

export function openUsersFile(siteDir: string): UsersFile {
  const reader = new Reader(siteDir);
  const cfgs = reader.path('cfgs');
  if (![reader.cfgDir, cfgs, reader.path('data')].some((folder) => statIfAny(folder)))
    throw new PlainError(`${siteDir} is not a site; name one with --site`);
  const names = usesSrehttp2(siteDir) ? USERS_CFG : ([USERS_FILE] as const);
  const isUserLine = (text: string): boolean => names !== USERS_CFG || !INHOUSE_LINE.test(text);
  const found = reader.find(names) ?? reader.find([USERS_FILE], cfgs);
  const file = found ?? path.join(reader.cfgDir, names[0]);
  const shownName = reader.shown(file);
  const expect = (name: string, exists: boolean, lines = linesOf(readOrEmpty(file))): number => {
    if (!isUserLine(name))
      throw new PlainError(`${name} begins an address's line in ${shownName}, so no user can have that name`);
    const index = indexOf(lines, checkUserName(name));
    if (index >= 0 !== exists)
      throw new PlainError(`${shownName} ${exists ? 'has no' : 'already has the'} user ${name}`);
    return index;
  };

  return {
    shownName,
    list() {
      const users = reader
        .lines(found)
        .filter(({ text }) => isUserLine(text))
        .map(({ text, place }) => reader.attempt(place, () => parseUser({ text: withOneSlash(text), place })));
      if (reader.problems.length > 0) throw new PlainError(reader.problems.map(formatProblem).join('\n'));
      return users.filter((user) => user !== undefined);
    },
    async add(name, privileges, askPassword) {
      expect(name, false);
      privileges.forEach(privilegeNamed);
      const line = [/\s/.test(name) ? `"${name}"` : name, await askForHash(askPassword), ...privileges].join(' ');
      await rewrite(file, (lines) => {
        expect(name, false, lines);
        lines.push(line);
      });
    },
    async setPassword(name, askPassword) {
      expect(name, true);
      const hash = await askForHash(askPassword);
      await rewrite(file, (lines) => {
        const index = expect(name, true, lines);
        const nameAndPassword = /^(\s*(?:[^\s/"]+\/\/\s*)?(?:"[^"]*"|\S+))(?:([ \t]+)(?:"[^"]*"(?=\s|$)|\S+))?/;
        lines[index] = (lines[index] ?? '').replace(
          nameAndPassword,
          (_old, start: string, gap?: string) => start + (gap ?? ' ') + hash,
        );
      });
    },
    remove: (name) =>
      rewrite(file, (lines, ending) => {
        lines.splice(expect(name, true, lines), 1);
        // An empty file would be taken for a save that is still under way.
        if (lines.length === 0) lines.push(`; name password privileges${ending}`);
      }),
  };
}
