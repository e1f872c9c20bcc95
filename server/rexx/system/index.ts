import type { BuiltIns, Run } from '../built-in.ts';

export { environmentOf } from './environment.ts';
export { resolvePath } from './paths.ts';
export { runShell } from './shell.ts';
export const SYSTEM_FUNCTIONS: BuiltIns = {};
export const readStandardInput = async (run: Run): Promise<string> => (await run.host.read?.()) ?? '';
