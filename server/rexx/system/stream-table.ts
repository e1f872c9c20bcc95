import type { Run } from '../built-in.ts';
export const flushStreams = (run: Run): Promise<void> => Promise.resolve(void run);
