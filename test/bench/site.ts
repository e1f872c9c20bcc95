import { randomBytes } from 'node:crypto';
import { chmodSync, mkdirSync, mkdtempSync, realpathSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { hashSync } from 'bcrypt';
import { findProgram } from '../support/programs.ts';

export const MANY_FILES = 50_000;
export const HASH = hashSync('secret', 10);
export const SMALL = 'small file '.repeat(100).slice(0, 1024);
export const LARGE = randomBytes(1024 * 1024);

const SHAPES = [(n) => `area${n}/*`, (n) => `files/*.type${n}`, (n) => `*/private${n}/*`, (n) => `pages/page${n}.html`];
export const rules = (count) =>
  Array.from({ length: count }, (_, n) => `SEL_REQUIRES=${SHAPES[n % 4](n)} P${n % 50}`).join('\n');

const PAGE = `<html><body><!--#include virtual="/parts/a.inc" --><!--#include virtual="/parts/b.inc" -->
<p><!--#echo var="REMOTE_ADDR" --> asked for <!--#echo var="QUERY_STRING" --></p>
<!--#include virtual="/parts/c.inc" --></body></html>`;

/** The list is the same in both; only the way to hand it over differs. */
const LIST = `page = '<ul>'
do n = 1 to 20
  page = page || '<li>Item' n 'costs' format(n * 1.25, 3, 2) || '</li>' || '0a'x
end
page = page || '</ul>'`;

export const FILTER = `export default async (ctx, next) => {
  if (ctx.path !== '/hello') return next();
  ctx.type = 'text/plain';
  ctx.body = 'Hello, ' + ctx.query.name;
};`;

export function writeTree(dir, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(dir, name)), { recursive: true });
    writeFileSync(path.join(dir, name), content);
  }
}

export function newFolder() {
  const dir = realpathSync(mkdtempSync(path.join(tmpdir(), 'sreserve-bench-')));
  // Apache's children are not root.
  chmodSync(dir, 0o755);
  return dir;
}

/** One folder of documents for every server, and two sites on it: one plain, and one with a TypeScript filter. */
export function writeSites(dir, withManyFiles) {
  const site = (name, filter) => ({
    [`${name}/cfg/SRE2003.CFG`]: `DATADIR=${dir}/data\nFILTER=${filter}\n`,
    [`${name}/cfg/SRELITE2.CFG`]: `${rules(2000)}\nSEL_REQUIRES=staff/* STAFF\n`,
    [`${name}/cfg/USERS.IN`]: `ada ${HASH} STAFF\n`,
  });
  writeTree(dir, {
    ...site('plain', 'srelite'),
    ...site('filtered', 'hello.ts srelite'),
    'filtered/filters/hello.ts': FILTER,
    'hello.mjs': FILTER,
    'plain/addons/list.rex': `${LIST}\n'VAR TYPE text/html NAME page'\n`,
    'list.cgi': `#!${findProgram('regina')}\n${LIST}\nsay 'Content-Type: text/html'\nsay ''\ncall charout , page\n`,
    'data/small.txt': SMALL,
    'data/staff/small.txt': SMALL,
    'data/large.bin': LARGE,
    'data/page.shtml': PAGE,
    ...Object.fromEntries(['a', 'b', 'c'].map((name) => [`data/parts/${name}.inc`, `<p>${name.repeat(300)}</p>`])),
    'many.lua': `request = function()
  local n = math.random(0, ${MANY_FILES - 1})
  return wrk.format(nil, "/many/" .. (n % 100) .. "/" .. n .. ".txt")
end`,
  });
  chmodSync(path.join(dir, 'list.cgi'), 0o755);
  for (let n = 0; withManyFiles && n < MANY_FILES; n++) writeTree(dir, { [`data/many/${n % 100}/${n}.txt`]: SMALL });
}
