import path from 'node:path';
import type { Configuration } from '../../../server/config/configuration.ts';
import { realPath } from '../../../server/files/closed.ts';
import { pathWithin } from '../../../server/files/site-path.ts';
import type { Selector } from '../../../server/http/selector.ts';
import { fold } from '../../../server/match/fold.ts';
import { typeOfFile } from '../../../server/response/body.ts';
import { attributesAlong, type Attributes } from '../attributes.ts';
import type { HostRules } from '../full/rules.ts';
import { KINDS, type Kind } from '../includes/host.ts';
import type { Destination } from '../routing/resolve.ts';
import { mayBeUploaded } from '../uploads/upload-folders.ts';

export type PageRules = Pick<HostRules, 'includes' | 'types' | 'attributes' | 'uploads'>;
export type FileDestination = Destination & { kind: 'file' };

/**
 * A `page` has its includes carried out, and a `piece` only when a page includes it. A `program` can be run by a page,
 * and so is never sent.
 */
export type Treatment = 'page' | 'piece' | 'verbatim' | 'program';

/** The programs that may lie among documents. Not `.cmd`, `.js` or `.ts`, which sites offer for download. */
export const PAGE_PROGRAMS = ['rxx', 'rex', 'rexx'];
const PIECES = ['inc', 'ssi', 'htm', 'html'];
/** No upload may have such a name, so the file is the owner's, and its source stays hidden. */
const NEVER_UPLOADED = ['sht', 'shtm', 'shtml', 'inc', ...PAGE_PROGRAMS];
const PROCESSING: readonly Kind[] = ['CODE', 'EXEC', 'INTERPRET', 'SELECT'];

const extensionOf = (name: string): string => fold(path.extname(name).slice(1));

export const barredBy = ({ permissions, options }: Attributes): Kind[] =>
  KINDS.filter(
    (kind) =>
      (permissions.has('NO_SSP') && PROCESSING.includes(kind)) ||
      (permissions.has('NO_CODE') && kind === 'CODE') ||
      options.ssiNo?.includes(kind),
  );

function byName({ name, found, isLiteral }: FileDestination, isPage: (name: string) => boolean): Treatment {
  if (isPage(found.file) || isPage(name)) return 'page';
  return !isLiteral && PIECES.includes(extensionOf(found.file)) ? 'piece' : 'verbatim';
}

/** How a file is treated, if it was reached from `requested`. A filter without rules goes by the name alone. */
export function treatmentOf(
  rules: PageRules | undefined,
  configuration: Configuration,
  requested: Selector,
  file: FileDestination,
): Treatment {
  if (!rules) return byName(file, configuration.isSource);
  const { includes, attributes, uploads, types } = rules;
  if (includes.extensions.length === 0) return 'verbatim';
  const { permissions } = attributesAlong(attributes, requested, file.trail);
  if (permissions.has('NO_SSI') || permissions.has('PUT')) return 'verbatim';

  let treatment = byName(file, (name) => includes.extensions.includes(extensionOf(name)));
  if (PAGE_PROGRAMS.includes(extensionOf(file.found.file))) treatment = 'program';
  else if (permissions.has('DO_SSI') && /html/.test(types.typeOf(file.name) ?? typeOfFile(file.name)))
    treatment = 'page';
  if (treatment === 'verbatim') return treatment;
  const real = file.found.file;
  // A folder that takes uploads under one selector may be read under another.
  if (!NEVER_UPLOADED.includes(extensionOf(real)) && mayBeUploaded(configuration, real)) return 'verbatim';
  return pathWithin(fold(realPath(uploads.folder)), fold(real)) === undefined ? treatment : 'verbatim';
}
