import { cmsTemplateFormat } from './cms.ts';
import { configurationFormats } from './configuration.ts';
import { rexxFormat } from './rexx.ts';
import { servedFormats } from './served.ts';

/**
 * A format is `{ name, samples, longest, start }`. `start` gives `{ feed, stop }`, and `feed(text)` throws if the text
 * was handled badly. `longest` is the length to which a piece of a sample may be stretched.
 */
export const FORMATS = [...configurationFormats, ...servedFormats, rexxFormat, cmsTemplateFormat];
