import path from 'node:path';
import { createInterface } from 'node:readline/promises';
import { Writable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { userEditor } from '../built-ins.ts';
import { PlainError } from '../config/problems.ts';

export type UserAction = 'add' | 'passwd' | 'remove' | 'list';

export interface UserOptions {
  readonly site: string;
  readonly passwordStdin?: boolean;
}

async function promptForPassword(): Promise<string> {
  if (!process.stdin.isTTY)
    throw new PlainError('there is no terminal to ask for the password on; use --password-stdin');
  const silence = new Writable({ write: (_chunk, _encoding, done) => done() });
  const terminal = createInterface({ input: process.stdin, output: silence, terminal: true });
  terminal.on('SIGINT', () => process.exit(130));
  const ask = async (prompt: string): Promise<string> => {
    process.stderr.write(prompt);
    return terminal.question('').finally(() => process.stderr.write('\n'));
  };
  try {
    const password = await ask('Password: ');
    if ((await ask('Again: ')) !== password) throw new PlainError('the passwords differ, so nothing was changed');
    return password;
  } finally {
    terminal.close();
  }
}

export async function user(
  action: UserAction,
  name: string | undefined,
  privileges: string[],
  options: UserOptions,
): Promise<void> {
  const { openUsersFile } = await userEditor();
  const users = openUsersFile(path.resolve(options.site));
  const askPassword = async (): Promise<string> =>
    options.passwordStdin ? (await text(process.stdin)).replace(/\r?\n$/, '') : promptForPassword();

  if (action === 'list') {
    for (const entry of users.list()) console.log([entry.name, ...entry.privileges].join(' '));
    return;
  }
  if (name === undefined) throw new PlainError(`user ${action} needs a name`);
  if (action !== 'add' && privileges.length > 0) throw new PlainError(`user ${action} takes a name only`);
  if (action === 'add') await users.add(name, privileges, askPassword);
  else if (action === 'passwd') await users.setPassword(name, askPassword);
  else await users.remove(name);
  console.log(
    `${{ add: 'Added', passwd: 'Changed the password of', remove: 'Removed' }[action]} ${name} in ${users.shownName}`,
  );
}
