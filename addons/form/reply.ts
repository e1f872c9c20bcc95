import { engineOf } from '../../filters/shared/engine.ts';
import { reach } from '../../filters/shared/reach.ts';
import { answerWithFile } from '../../filters/shared/stages/send-file.ts';
import { containUploads } from '../../filters/shared/uploads/contain.ts';
import type { Exchange } from '../../server/http/exchange.ts';
import { selectorUrl } from '../../server/http/selector.ts';
import { StatusError } from '../../server/http/status-error.ts';
import { markup } from '../../server/pages/html.ts';
import { page } from '../../server/pages/page.ts';
import { HTML, softwareOf } from '../../server/response/delivery.ts';
import { answerRedirect } from '../../server/response/status.ts';
import { localTarget } from './targets.ts';

type Reply = () => Promise<void> | void;

/** How to answer with form_ok or form_fail: a local URL, or else text. Undefined if the gate has refused the URL. */
export async function prepareReply(exchange: Exchange, text: string, status: 200 | 502): Promise<Reply | undefined> {
  const { ctx, configuration } = exchange;
  const selector = localTarget(text);
  if (!selector)
    return () => {
      const title = status === 200 ? 'Thank you' : 'The form was not sent';
      ctx.status = status;
      ctx.set('Content-Type', HTML);
      ctx.body = page(title, markup`<h1>${title}</h1>\n<p>${text}</p>`, softwareOf(configuration.settings).short);
    };
  const visit = await reach(exchange, selector, 'GET');
  if (!visit) return undefined;
  const { destination } = visit;
  const { pages } = engineOf(exchange);
  const isProgram = destination.kind === 'file' && pages.treatmentOf(exchange, destination, selector) === 'program';
  if (destination.kind === 'missing' || isProgram)
    throw new StatusError(status === 200 ? 404 : status, `The form's page /${selector.path} does not exist.`);
  if (destination.kind !== 'file') return () => answerRedirect(exchange, selectorUrl(selector), 303);
  return () =>
    containUploads(visit, async () => {
      await answerWithFile(exchange, pages, destination, selector);
      if (status !== 200 && exchange.isAlive) ctx.status = status;
    });
}
