import path from 'node:path';
import { unescape } from 'node:querystring';
import type { Exchange } from '../../../server/http/exchange.ts';
import type { Selector } from '../../../server/http/selector.ts';
import { fold } from '../../../server/match/fold.ts';
import { REXX_EXTENSIONS } from '../../../server/modules/rexx-names.ts';
import { cgiVariables } from '../cgi-variables.ts';
import type { CgiRules } from '../full/rules.ts';

export interface Script {
  readonly file: string;
  /** SCRIPT_NAME and the query. */
  readonly selector: Selector;
  readonly pathInfo: string;
  readonly pathTranslated: string;
}

export interface Command {
  readonly words: readonly string[];
  readonly cwd: string;
  readonly env: Record<string, string>;
}

/** All that a script learns of the server's own environment, which may hold secrets. */
const INHERITED = ['PATH', 'TZ', 'SystemRoot'];
const MAX_SEARCH_WORDS = 100;

/** RFC 3875, 4.4. One word that could pass for an option, or mean something to a shell, and none is given. */
function searchWords({ method }: Exchange, query = ''): string[] {
  const words = query.split('+').map((word) => unescape(word));
  const arePlain = words.length <= MAX_SEARCH_WORDS && words.every((word) => /^\w[\w.,@-]*$/.test(word));
  return arePlain && (method === 'GET' || method === 'HEAD') ? words : [];
}

function rexxInterpreter({ configuration: { settings, drives } }: Exchange): string[] {
  const extension = path.extname(import.meta.filename);
  // Run from source, the child needs the loader that this process has.
  const loader = extension === '.ts' ? ['--import', import.meta.resolve('tsx/esm')] : [];
  const options = JSON.stringify({ allowShell: settings.ALLOW_SHELL, drives: [...drives] });
  return [process.execPath, ...loader, path.join(import.meta.dirname, `rexx-process${extension}`), options];
}

function environmentOf(exchange: Exchange, script: Script, bodyBytes: number | undefined): Record<string, string> {
  const env: Record<string, string> = {};
  for (const name of INHERITED) if (process.env[name] !== undefined) env[name] = process.env[name];
  for (const [name, bytes] of cgiVariables(exchange, script.selector, script.file))
    env[name] = Buffer.from(bytes, 'latin1').toString();
  return {
    ...env,
    REMOTE_HOST: exchange.client.address,
    // php-cgi refuses to run without it.
    REDIRECT_STATUS: '200',
    ...(exchange.ctx.secure && { HTTPS: 'on' }),
    ...(bodyBytes !== undefined && { CONTENT_LENGTH: String(bodyBytes) }),
    ...(script.pathInfo !== '' && { PATH_INFO: script.pathInfo, PATH_TRANSLATED: script.pathTranslated }),
  };
}

/** How to start a script: by its INTERPRET_TYPES entry, as REXX, or else as a program of its own. */
export function commandFor(exchange: Exchange, rules: CgiRules, script: Script, bodyBytes?: number): Command {
  const extension = fold(path.extname(script.file));
  const interpreter =
    rules.interpreters.get(extension.slice(1)) ??
    (REXX_EXTENSIONS.includes(extension) ? rexxInterpreter(exchange) : []);
  return {
    words: [...interpreter, script.file, ...searchWords(exchange, script.selector.query)],
    cwd: path.dirname(script.file),
    env: environmentOf(exchange, script, bodyBytes),
  };
}
