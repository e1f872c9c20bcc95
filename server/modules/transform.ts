import { createRequire } from 'node:module';
import path from 'node:path';
import type { Jiti } from 'jiti';
import type { CodeCache } from './code-cache.ts';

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

const compilerVersion = (): string =>
  (createRequire(import.meta.url)('jiti/package.json') as { version: string }).version;

/** Turns a module into the body of an async function that fills `exports`. Every statement stays on its line. */
export async function transform(source: string, file: string, cache?: CodeCache): Promise<string> {
  const ts = /^\.[cm]?ts$/i.test(path.extname(file));
  const options = { source, filename: file, ts, async: true, retainLines: true };
  const recipe = JSON.stringify([compilerVersion(), options]);
  const cached = cache?.get(file, recipe);
  if (cached !== undefined) return cached;
  const code = (await jiti()).transform(options);
  if (!code.startsWith(FAILURE)) {
    cache?.set(file, recipe, code);
    return code;
  }
  const { message, line } = JSON.parse(code.slice(FAILURE.length)) as { message: string; line: number };
  throw new ModuleError(`syntax error: ${message.trim()}`, file, line);
}
