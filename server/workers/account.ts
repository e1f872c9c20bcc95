import type { Account } from './protocol.ts';

export function currentAccount(): Account | undefined {
  if (!process.getuid || !process.getgid || !process.getgroups) return undefined;
  const { USER, LOGNAME, HOME } = process.env;
  return {
    uid: process.getuid(),
    gid: process.getgid(),
    groups: process.getgroups(),
    environment: { USER, LOGNAME, HOME },
  };
}

/** Makes the primary give up root for the account that its workers have taken. */
export function adoptAccount(account: Account | undefined): void {
  if (!account || account.uid === 0 || process.getuid?.() !== 0) return;
  process.setgroups?.(account.groups);
  process.setgid?.(account.gid);
  process.setuid?.(account.uid);
  Object.assign(process.env, account.environment);
}
