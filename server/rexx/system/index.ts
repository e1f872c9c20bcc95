import type { BuiltIns } from '../built-in.ts';
import { DATE } from './date.ts';
import { RXQUEUE } from './named-queues.ts';
import { PROCESS_FUNCTIONS } from './process-functions.ts';
import { REGISTRATION_FUNCTIONS, REXX_UTIL } from './rexx-util.ts';
import { STREAM_FUNCTIONS } from './stream-functions.ts';
import { TIME } from './time.ts';

export { environmentOf } from './environment.ts';
export { resolvePath } from './paths.ts';
export { runShell } from './shell.ts';
export { flushStreams, readStandardInput } from './stream-table.ts';

export const SYSTEM_FUNCTIONS: BuiltIns = {
  ...STREAM_FUNCTIONS,
  ...PROCESS_FUNCTIONS,
  ...REXX_UTIL,
  ...REGISTRATION_FUNCTIONS,
  DATE,
  TIME,
  RXQUEUE,
};
