import path from 'node:path';
import type { Jiti } from 'jiti';

/** A module that cannot be loaded, with where the fault is. */
export class ModuleError extends Error {
  constructor(
    message: string,
    readonly file: string,
    readonly line?: number,
  ) {
    super(message);
  }
}

const FAILURE = 'exports.__JITI_ERROR__ = ';
let compiler: Promise<Jiti> | undefined;

/** jiti takes a while to load, so a site without modules never does. */
export const jiti = (): Promise<Jiti> =>
  (compiler ??= import('jiti').then(({ createJiti }) => createJiti(import.meta.url, { fsCache: false })));

/** Turns a module into the body of an async function that fills `exports`. Every statement stays on its line. */
export async function transform(source: string, file: string): Promise<string> {
  const ts = /^\.[cm]?ts$/i.test(path.extname(file));
  const code = (await jiti()).transform({ source, filename: file, ts, async: true, retainLines: true });
  if (!code.startsWith(FAILURE)) return code;
  const { message, line } = JSON.parse(code.slice(FAILURE.length)) as { message: string; line: number };
  throw new ModuleError(`syntax error: ${message.trim()}`, file, line);
}
