import { existsSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { connect } from './http.ts';
import { afterTest, eventually } from './site.ts';

export const realm = (name, rule, ...lines) => `Realm: ${name}\nRule: ${rule}\n${lines.join('\n')}\n\n`;

/** An SREhttp/2 site that is open to all, where `drop/` is a writable virtual directory and `up/` is not virtual. */
export const writableSite = ({ core = '', init = '', realms = '', options = [], files = {} } = {}) => ({
  'cfg/SRE2003.CFG': `FILTER=srehttp2\n${core}\n`,
  'cfg/SREHTTP2.CFG': `REQUIRES_DEFAULT=0\n${init}\n`,
  'cfg/ATTRIBS.CFG':
    realm('drop', 'drop/*', 'Requires: 0', 'Permissions: PUT DELETE', 'Redirect: dir=box', ...options) +
    realm('up', 'up/*', 'Requires: 0', 'Permissions: PUT DELETE') +
    realms,
  'data/a.txt': 'hello',
  'box/': '',
  ...files,
});

/** Everything below a folder, dot files too. */
export const namesBelow = (dir, folder) =>
  existsSync(path.join(dir, folder)) ? readdirSync(path.join(dir, folder), { recursive: true }).sort() : [];

/** Sends half of a PUT into `box/`, and waits until the server is writing it. */
export async function beginPut(port, dir, url, header = '') {
  const before = namesBelow(dir, 'box');
  const client = await connect(port);
  afterTest(() => client.socket.destroy());
  client.socket.write(
    `PUT ${url} HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n${header}Content-Length: 8\r\n\r\nhalf`,
  );
  await eventually(() => {
    if (!namesBelow(dir, 'box').some((name) => name.endsWith('.tmp') && !before.includes(name)))
      throw new Error('not begun');
  });
  const finish = async () => {
    client.socket.write('more');
    return Number((await client.closed).split(' ')[1]);
  };
  return { ...client, finish };
}
