import type { Stats } from 'node:fs';
import type { IncomingHttpHeaders } from 'node:http';
import { StatusError } from '../../../server/http/status-error.ts';
import { fileTag } from '../../../server/response/validators.ts';

/** A compressed copy's tag names the same version of the file. */
const tagsIn = (header: string): string[] => header.split(',').map((tag) => tag.trim().replace(/-(gzip|br)"$/, '"'));

function areMet(headers: IncomingHttpHeaders, present: Stats | undefined): boolean {
  const { 'if-match': match, 'if-none-match': noneMatch, 'if-unmodified-since': since } = headers;
  if (!present) return match === undefined;
  const isCurrent = (tag: string): boolean => tag === '*' || tag === fileTag(present);
  const hasChanged =
    match === undefined
      ? Date.parse(present.mtime.toUTCString()) > Date.parse(since ?? '')
      : !tagsIn(match).some(isCurrent);
  return !hasChanged && !tagsIn(noneMatch ?? '').some((tag) => isCurrent(tag.replace(/^W\//, '')));
}

/** The preconditions of a PUT or DELETE (RFC 9110, 13.2.2), as a check of the file that is there. */
export const conditionsOf =
  (headers: IncomingHttpHeaders) =>
  (present: Stats | undefined): void => {
    if (!areMet(headers, present)) throw new StatusError(412, 'The file is not as the request expects.');
  };
