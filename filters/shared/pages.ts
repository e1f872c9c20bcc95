import { isUtf8 } from 'node:buffer';
import type { Host } from '../../server/config/hosts.ts';
import { pathWithin } from '../../server/files/site-path.ts';
import type { Exchange } from '../../server/http/exchange.ts';
import { escapeByte } from '../../server/http/percent.ts';
import { encodePath, folderOf, parseSelector, type Selector } from '../../server/http/selector.ts';
import { StatusError } from '../../server/http/status-error.ts';
import { subrequest } from '../../server/pipeline/subrequest.ts';
import { typeOfFile } from '../../server/response/body.ts';
import type { Gate } from './access/gate.ts';
import { cgiVariables } from './cgi-variables.ts';
import { createIncludeEngine, type IncludedFile, type IncludedProgram, type IncludeEngine } from './includes/index.ts';
import { resolve, type Destination, type RoutingRules, type Scope } from './routing/resolve.ts';
import { callAddon } from './stages/run-addon.ts';

/** Besides pages themselves, only these are searched for directives when included. */
const PIECE_OF_A_PAGE = /\.(inc|ssi|html?)$/i;

type Target = (IncludedFile | IncludedProgram) & { readonly requested: Selector; readonly destination: Destination };

/** Pages with includes: the include engine, joined to a filter's resolver and gate. */
export interface Pages {
  render(exchange: Exchange, page: Destination & { kind: 'file' }): Promise<void>;
}

/** The selector that a directive names. As in Apache, `file` may only look in the page's own folder and below. */
function selectorNamed(attribute: 'file' | 'virtual', reference: string, from: string): Selector | undefined {
  const folder = `/${encodePath(folderOf(from))}`;
  if (attribute === 'virtual') return parseSelector(reference.startsWith('/') ? reference : folder + reference);
  const name = reference.replaceAll('\\', '/');
  return /^\/|(^|\/)\.\.(\/|$)/.test(name) ? undefined : parseSelector(folder + name.replaceAll(/[%?]/g, escapeByte));
}

async function findTarget(routing: RoutingRules, scope: Scope, requested: Selector): Promise<Target | undefined> {
  const destination = await resolve(routing, scope, requested).catch((error: unknown) => {
    // An alias loop fails the one directive.
    if (!(error instanceof StatusError)) throw error;
  });
  if (destination?.kind === 'addon')
    return { kind: 'program', path: destination.selector.path, requested, destination };
  if (destination?.kind !== 'file') return undefined;
  const { file, stats } = destination.found;
  const verbatim = !scope.configuration.isSource(file) && (destination.isLiteral || !PIECE_OF_A_PAGE.test(file));
  return { kind: 'file', path: destination.selector.path, file, stats, verbatim, requested, destination };
}

async function runIncluded(exchange: Exchange, { destination }: Target): Promise<Buffer | undefined> {
  if (destination.kind !== 'addon') return undefined;
  try {
    return await subrequest(exchange, destination.selector, (child) =>
      callAddon(child, destination.addon, () => Promise.resolve()),
    );
  } catch (error) {
    exchange.logError(`${destination.addon.name} failed in an include`, error);
    return undefined;
  }
}

export function createPages(routing: RoutingRules, gate: Gate): Pages {
  const engines = new Map<Host, IncludeEngine<Target>>();

  function engineFor({ configuration, host }: Exchange): IncludeEngine<Target> {
    const engine =
      engines.get(host) ??
      createIncludeEngine<Target>({
        allowShell: configuration.settings.ALLOW_SHELL,
        async locate(attribute, reference, from) {
          const requested = selectorNamed(attribute, reference, from.path);
          return requested && findTarget(routing, { configuration, host }, requested);
        },
      });
    engines.set(host, engine);
    return engine;
  }

  return {
    async render(exchange, { found, name, selector }) {
      const { ctx, configuration } = exchange;
      const body = await engineFor(exchange).render(
        { kind: 'file', path: selector.path, file: found.file, stats: found.stats },
        {
          variables: cgiVariables(exchange, selector, found.file),
          admits: ({ requested, destination }) => gate.admits(exchange, requested, destination),
          run: (target) => runIncluded(exchange, target),
          report(file, line, message) {
            const place = { file: pathWithin(configuration.siteDir, file) ?? file, line };
            if (exchange.trace) exchange.trace('include', message, place);
            else exchange.logError(`${place.file}:${line}: ${message}`);
          },
          get signal() {
            return exchange.signal;
          },
        },
      );
      const type = typeOfFile(name).replace('application/octet-stream', 'text/html');
      exchange.fileUsed = found.file;
      ctx.set('Content-Type', type.startsWith('text/') && isUtf8(body) ? `${type}; charset=utf-8` : type);
      ctx.body = body;
    },
  };
}
