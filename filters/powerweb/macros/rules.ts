import type { Exchange } from '../../../server/http/exchange.ts';
import type { Selector } from '../../../server/http/selector.ts';
import type { FileDestination } from '../../shared/pages/treatment.ts';

export interface Hook {
  /** Rexx, Perl, Macro or api (also spelt C), in any case. */
  readonly interface: string;
  readonly module: string;
  readonly function?: string | undefined;
  /** What the hook finds in Parameter:/. */
  readonly parameters?: Iterable<readonly [name: string, value: string]> | undefined;
}

/** What a filter's configuration says about pages with WebMacros. */
export interface MacroRules {
  /** Whether the file's macros are carried out. By default, if its extension is that of a page with includes. */
  isPage?(file: FileDestination): boolean;
  /** Whether this client has the EXEC sub-method for the file. Asked when a macro in it is about to run a program. */
  mayExec(exchange: Exchange, file: FileDestination, requested: Selector): boolean | Promise<boolean>;
  /** The ServerInclusions hooks of a page. */
  inclusionHooks?(page: FileDestination): readonly Hook[];
}
