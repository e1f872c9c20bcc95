import { readFileSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { runInThisContext } from 'node:vm';
import { decodeText } from '../config/decode-text.ts';
import { codeOf } from '../config/problems.ts';
import type { Reader } from '../config/reader.ts';
import { currentSignature } from '../files/signature.ts';
import type { CodeCache } from './code-cache.ts';
import { jiti, transform } from './transform.ts';

export const SCRIPT_EXTENSIONS = ['.ts', '.js', '.mjs', '.mts', '.cjs', '.cts'];

interface SiteModule {
  exports: unknown;
  readonly signature: string;
  /** What it was compiled from. Node keeps that to itself for a file that came by `require`. */
  bytes?: Buffer;
  /** The site's files that it has imported. */
  readonly imports: Set<string>;
}

const ownRequire = createRequire(import.meta.url);

const missingPackage = (specifier: string): Error =>
  new Error(`cannot find the package ${specifier}; install it in the site's folder`);

const isSiteFile = (specifier: string): boolean => specifier.startsWith('.') || path.isAbsolute(specifier);

/** A package from the site's own node_modules, or else one that sreserve has, such as `@koa/router`. */
async function importPackage(specifier: string, from: string): Promise<unknown> {
  const options = { parentURL: pathToFileURL(from), try: true };
  const own =
    isBuiltin(specifier) || specifier === 'sreserve' ? undefined : (await jiti()).esmResolve(specifier, options);
  const loading = specifier === 'sreserve' ? import('../index.ts') : import(own ?? specifier);
  const namespace = (await loading.catch((error: unknown) => {
    if (own !== undefined || codeOf(error) !== 'ERR_MODULE_NOT_FOUND') throw error;
    throw missingPackage(specifier);
  })) as { default?: object };
  return { ...namespace.default, ...namespace, __esModule: true };
}

function requirePackage(specifier: string, siteRequire: NodeJS.Require): unknown {
  for (const require of [siteRequire, ownRequire]) {
    try {
      require.resolve(specifier);
    } catch (error) {
      if (codeOf(error) === 'MODULE_NOT_FOUND') continue;
    }
    return require(specifier);
  }
  throw missingPackage(specifier);
}

/**
 * Loads a site's own TypeScript and JavaScript. Node's loader never forgets a module, so it could not reload one.
 * A module keeps its state across reloads until it, or a file that it imports, changes.
 */
export class ModuleLoader {
  /** The real paths of the external routines that REXX programs have called since the server started. */
  readonly calledRoutines = new Set<string>();
  readonly #modules = new Map<string, SiteModule>();
  readonly #requireCache = ownRequire.cache;
  readonly #codeCache: CodeCache | undefined;
  #reader: Reader | undefined;

  constructor(codeCache?: CodeCache) {
    this.#codeCache = codeCache;
  }

  /** Starts a reading of the site, forgetting the modules that are out of date. */
  begin(reader: Reader): void {
    this.#reader = reader;
    this.forgetStale();
  }

  forgetStale(): void {
    const isCurrent = (file: string): boolean => this.#modules.get(file)?.signature === currentSignature(file);
    const stale = [...this.#modules.keys()].filter((file) => ![...this.#closure(file)].every(isCurrent));
    for (const file of stale) {
      this.#modules.delete(file);
      Reflect.deleteProperty(this.#requireCache, file);
    }
  }

  async load(file: string): Promise<unknown> {
    const sources = this.#reader?.sources;
    for (const part of this.#closure(file)) {
      sources?.addFile(part);
      const bytes = this.#modules.get(part)?.bytes;
      if (bytes) sources?.keep(part, bytes);
    }
    const known = this.#modules.get(file);
    if (known) return known.exports;
    const signature = sources?.addFile(file) ?? currentSignature(file);
    const module: SiteModule = { exports: {}, signature, imports: new Set() };
    // Registered before it runs, so that a circular import finds it.
    this.#modules.set(file, module);
    try {
      await this.#evaluate(file, module);
    } catch (error) {
      this.#modules.delete(file);
      throw error;
    }
    return module.exports;
  }

  #closure(file: string): Set<string> {
    const files = new Set([file]);
    for (const member of files) for (const imported of this.#modules.get(member)?.imports ?? []) files.add(imported);
    return files;
  }

  async #evaluate(file: string, module: SiteModule): Promise<void> {
    module.bytes = this.#reader?.sources.read(file) ?? readFileSync(file);
    const source = decodeText(module.bytes);
    // An empty module would load without complaint, and leave whatever imports it broken.
    if (source === '') throw new Error(`${path.basename(file)} is empty`);
    if (path.extname(file) === '.json') {
      module.exports = JSON.parse(source);
      return;
    }
    const code = await transform(source.replace(/^#!/, '//'), file, this.#codeCache);
    // `import.meta.resolve` cannot wait for jiti, and nothing else here needs it.
    const compiler = code.includes('jitiESMResolve') ? await jiti() : undefined;
    const scope = {
      module,
      exports: module.exports,
      require: this.#requireFor(file, module),
      __filename: file,
      __dirname: path.dirname(file),
      jitiImport: (specifier: string) => this.#import(specifier, file, module),
      jitiESMResolve: (specifier: string) => compiler?.esmResolve(specifier, { parentURL: pathToFileURL(file) }),
    };
    const wrapped = `(async function (${Object.keys(scope).join(', ')}) { {${code}\n} })`;
    const run = runInThisContext(wrapped, { filename: file }) as (...values: unknown[]) => Promise<void>;
    await run(...Object.values(scope));
  }

  #import(specifier: string, from: string, importer: SiteModule): Promise<unknown> {
    if (!isSiteFile(specifier)) return importPackage(specifier, from);
    const endings = ['', ...SCRIPT_EXTENSIONS, '/index.ts', '/index.js'];
    for (const name of [...endings.map((ending) => specifier + ending), specifier.replace(/js$/, 'ts')]) {
      const file = this.#reader?.optional('file', name, path.dirname(from));
      if (file === undefined) continue;
      importer.imports.add(file);
      return this.load(file);
    }
    throw new Error(`cannot find ${specifier}`);
  }

  /** Node's own `require`, except that the site's files that it loads are followed for changes. */
  #requireFor(file: string, importer: SiteModule): NodeJS.Require {
    const require = createRequire(file);
    const follow = (child: string, parent: SiteModule): void => {
      if (child.includes(`${path.sep}node_modules${path.sep}`) || parent.imports.has(child)) return;
      parent.imports.add(child);
      this.#reader?.sources.addFile(child);
      const loaded = this.#requireCache[child];
      if (this.#modules.has(child) || !loaded) return;
      const module: SiteModule = { exports: loaded.exports, signature: currentSignature(child), imports: new Set() };
      this.#modules.set(child, module);
      for (const { filename } of loaded.children) follow(filename, module);
    };
    return Object.assign((specifier: string): unknown => {
      if (!isSiteFile(specifier)) return requirePackage(specifier, require);
      // Looked for through the reader too, so that a missing file's coming prompts a reload.
      for (const ending of ['', '.js', '.json']) this.#reader?.optional('file', specifier + ending, path.dirname(file));
      const child = require.resolve(specifier);
      try {
        return require(child);
      } finally {
        follow(child, importer);
      }
    }, require);
  }
}
