import type { ServerResponse } from 'node:http';
import { setImmediate } from 'node:timers/promises';
import type { ZodType } from 'zod';
import { isOnePiece, jsonPieces } from '../../text/json-pieces.js';
import { toJson } from '../../text/to-json.js';
import type { Role } from '../guards.js';
import type { Board } from '../live/board.js';
import type { Hub } from '../live/hub.js';
import type { Site } from '../site.js';

export interface Services {
  readonly site: Site;
  readonly board: Board;
  readonly hub: Hub;
}

export type Call<Query = unknown, Body = unknown, Given = Services> = Given & {
  readonly role: Role;
  readonly params: Readonly<Record<string, string>>;
  readonly query: Query;
  readonly body: Body;
  readonly outgoing: ServerResponse;
};

/** One row of the table from which the server and its OpenAPI description are both made. */
export interface Route<Query = unknown, Body = unknown, Given = Services> {
  readonly method: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  readonly path: string;
  /** Its `operationId`. */
  readonly name: string;
  readonly summary: string;
  readonly query?: ZodType<Query>;
  readonly body?: ZodType<Body>;
  /** For the description alone, where the handler has the body checked. */
  readonly describedBody?: ZodType;
  /** The shape of its answer, or its media type if that is not JSON. By default an empty object. */
  readonly answer?: ZodType | string;
  /** The read-only token may call it, though it is no GET. */
  readonly onlyReads?: boolean;
  /** It stops a robot, so the rate limit never refuses it. */
  readonly stops?: boolean;
  /** Gives a Response, or a value to send as JSON. */
  handle(call: Call<Query, Body, Given>): unknown;
}

/** Makes the routes of a server that has these services. A line is such as `GET /api/missions/:id`. */
export function routeWith<Given>() {
  return <Query = undefined, Body = undefined>(
    line: `${Route['method']} /${string}`,
    rest: Omit<Route<Query, Body, Given>, 'method' | 'path'>,
  ) => {
    const [method, path] = line.split(' ');
    return { method, path, ...rest } as Route<unknown, unknown, Given>;
  };
}

export const route = routeWith<Services>();

const JSON_TYPE = { 'Content-Type': 'application/json' };

/** A long answer is written in slices, from what the value holds then. */
export function jsonResponse(value: unknown, status = 200): Response {
  if (isOnePiece(value)) return new Response(toJson(value), { status, headers: JSON_TYPE });
  const pieces = jsonPieces(value);
  const body = new ReadableStream({
    async pull(controller) {
      await setImmediate();
      const { done, value: piece } = pieces.next();
      if (done) controller.close();
      else controller.enqueue(Buffer.from(piece));
    },
  });
  return new Response(body, { status, headers: JSON_TYPE });
}
