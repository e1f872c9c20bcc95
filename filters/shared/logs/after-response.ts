import type { RequestProcedure } from '../../../server/api.ts';
import { inBackground } from '../../../server/core.ts';
import type { Exchange } from '../../../server/http/exchange.ts';
import type { Program } from '../../../server/modules/programs.ts';
import { combinedLine } from './combined-log.ts';

export interface AfterResponseRules {
  readonly logFile: string | undefined;
  /** 1 shows refusals and failures on the console, 2 every request, and 3 its file too. */
  readonly verbose: number;
  readonly procedures: readonly Program<RequestProcedure>[];
}

async function callInTurn(exchange: Exchange, procedures: AfterResponseRules['procedures']): Promise<void> {
  for (const { name, run } of procedures) {
    try {
      await run(exchange.ctx);
    } catch (error) {
      exchange.logError(`POST_FILTER ${name} failed`, error);
    }
  }
}

/** Logs a finished request, and hands it to the post-filters. */
export const afterResponse =
  ({ logFile, verbose, procedures }: AfterResponseRules) =>
  (exchange: Exchange): void => {
    const { core, client, res, fileUsed } = exchange;
    if (exchange.trace) return;
    if (logFile !== undefined) core.logs.append(logFile, combinedLine(exchange));
    if (verbose > 1 || (verbose === 1 && res.statusCode >= 400)) {
      const source =
        verbose > 2 && fileUsed !== undefined ? ` ${fileUsed}${exchange.isCacheHit ? ' (cached)' : ''}` : '';
      core.logs.message(`${client.address} ${exchange.requestLine} ${res.statusCode}${source}`);
    }
    if (procedures.length > 0) inBackground(core, 'POST_FILTER', callInTurn(exchange, procedures));
  };
