// A save from a stale reading is refused.
import { Refusal } from '../refusal.js';
import { type Call, jsonResponse } from './route.js';

/** The answer, with its version as the `ETag`. */
export function versioned(answer: { readonly version: string }, status = 200): Response {
  const response = jsonResponse(answer, status);
  response.headers.set('ETag', `"${answer.version}"`);
  return response;
}

/** Holds a request to its `If-Match` and `If-None-Match: *`. `version` is undefined if the thing is not there. */
export function assertFresh({ outgoing }: Call<unknown, unknown>, what: string, version: string | undefined): void {
  const { 'if-match': read, 'if-none-match': unwanted } = outgoing.req.headers;
  if (unwanted === '*' && version !== undefined)
    throw new Refusal(412, 'exists', `${what} is there already. Choose another name.`);
  const fits = (tag: string) => tag === '*' || tag.replace(/^(W\/)?"|"$/g, '') === version;
  if (read === undefined || (version !== undefined && read.split(/\s*,\s*/).some(fits))) return;
  const change = version === undefined ? 'deleted' : 'changed';
  throw new Refusal(
    412,
    'stale',
    `${what} was ${change} after you read it. Read it again, and make your change there.`,
  );
}
