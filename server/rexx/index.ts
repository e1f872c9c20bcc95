export { compile, compileFile } from './compile.ts';
export { RexxError } from './errors.ts';
export type { Arguments, CommandResult, Host, HostRoutine, RunOptions, Session } from './host.ts';
export type { Program } from './program.ts';
export { run } from './runtime/scheduler.ts';
