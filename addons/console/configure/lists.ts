// Hosts and barred addresses: files in which each line is one entry.
import type { Context } from '../../../server/api.ts';
import type { Configuration } from '../../../server/config/configuration.ts';
import { bytesIfAny, isComment, linesOf, oneLine } from '../../../server/config/edit.ts';
import { InvalidValue } from '../../../server/config/problems.ts';
import { markup } from '../../../server/pages/html.ts';
import { exchangeOf } from '../../../server/pipeline/context.ts';
import { readForm } from '../guard.ts';
import { fileNamed, fileOf, nameOf } from './files.ts';
import { actions, card, field, hidden, postForm, refusal, REQUIRED, show, table, type Refusal } from './parts.ts';
import { versionOf } from './records.ts';
import { proposeLines } from './save.ts';
import { HOSTS_FILE } from './standard-files.ts';

interface List {
  readonly url: string;
  readonly title: string;
  readonly ifNone: string;
  /** The words on the button. */
  readonly add: string;
  readonly columns: readonly { name: string; label: string; help: string; isOptional?: boolean }[];
  readonly fileIn: (configuration: Configuration) => string | undefined;
}

export const HOSTS: List = {
  url: '/!console/hosts',
  title: 'Hosts',
  ifNone: 'No hosts are listed here.',
  add: 'Add host',
  columns: [
    { name: 'host', label: 'Host name', help: 'Such as www.example.org, without a port.' },
    { name: 'nickname', label: 'Nickname', help: 'One word, by which rules and users refer to it.' },
    { name: 'folder', label: 'Folder', help: 'Its documents. Leave it empty for the usual ones.', isOptional: true },
  ],
  fileIn: (configuration) => fileNamed(configuration, HOSTS_FILE),
};

export const BARRED: List = {
  url: '/!console/barred',
  title: 'Barred addresses',
  ifNone: 'Nobody is barred.',
  add: 'Bar address',
  columns: [{ name: 'address', label: 'Address', help: 'Such as 203.0.113.7, 203.0.113.* or 2001:db8::/32.' }],
  fileIn(configuration) {
    const { value } = configuration.settings.UNALLOWED_FILE;
    if (value === undefined) return undefined;
    const ending = `/${value.replaceAll('\\', '/').split('/').at(-1) ?? ''}`.toLowerCase();
    const read = [...configuration.settingFiles].find((file) => file.toLowerCase().endsWith(ending));
    return read === undefined ? fileNamed(configuration, [value]) : nameOf(configuration, read);
  },
};

export function showList(ctx: Context, list: List, form?: URLSearchParams, why?: Refusal): void {
  const { configuration } = exchangeOf(ctx);
  const name = list.fileIn(configuration);
  if (name === undefined)
    return show(ctx, list.title, markup`<p class="notice">UNALLOWED_FILE=0 turns this list off.</p>`, why);
  const bytes = bytesIfAny(fileOf(configuration, name));
  const rows = linesOf(bytes).flatMap((line, index) => {
    if (isComment(line)) return [];
    const cells = line.split(',').map((cell) => cell.trim());
    const remove = markup`${hidden('version', versionOf(bytes))}<button name="remove" value="${index}" aria-label="Remove ${cells[0]}">Remove</button>`;
    return markup`<tr>${list.columns.map((_column, at) => markup`<td>${cells[at]}</td>`)}<td>${postForm(ctx, list.url, remove)}</td></tr>`;
  });
  const fields = list.columns.map((column) =>
    field({ ...column, value: form?.get(column.name), ...(!column.isOptional && { attributes: REQUIRED }) }),
  );
  const entries = table([...list.columns.map(({ label }) => label), 'Actions'], rows, list.ifNone);
  const adding = postForm(ctx, list.url, markup`${fields}${actions(list.add)}`);
  show(ctx, list.title, markup`${card(`In ${name}`, entries)}${card('Add to the list', adding)}`, why);
}

function lineFrom({ columns }: List, form: URLSearchParams): string {
  const cells = columns.map(({ name, isOptional }) => {
    const value = oneLine(`the ${name}`, form.get(name) ?? '');
    if (!isOptional && !/^[^;#,][^,]*$/.test(value))
      throw new InvalidValue(`give the ${name}, without commas or a comment mark`);
    return value;
  });
  return cells.filter(Boolean).join(' , ');
}

export async function changeList(ctx: Context, list: List): Promise<unknown> {
  const form = await readForm(ctx);
  const name = list.fileIn(exchangeOf(ctx).configuration);
  if (name === undefined) return showList(ctx, list, form, refusal(409, 'Nothing was saved.'));
  const removed = form.get('remove');
  return proposeLines(ctx, {
    name,
    summary:
      removed === null
        ? `${list.add} ${form.get(list.columns[0]?.name ?? '') ?? ''}`
        : `Remove one of the ${list.title.toLowerCase()}`,
    back: list.url,
    version: form.get('version'),
    change: (lines) =>
      removed === null ? [...lines, lineFrom(list, form)] : lines.filter((_line, index) => String(index) !== removed),
    refill: (why) => showList(ctx, list, form, why),
  });
}
