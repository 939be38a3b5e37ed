import { InputError, messageOf } from '../../text/diagnostic.js';
import { Connection } from '../client/connection.js';

const TOKEN_KEY = 'missiontree-token';

let connection = connect();

/** A link may bring the token after `#token=`. That part of an address is sent to no server, and is taken out at once. */
function connect(): Connection {
  const [, linked] = /^#token=(.+)$/.exec(location.hash) ?? [];
  if (linked) {
    sessionStorage.setItem(TOKEN_KEY, linked);
    history.replaceState(null, '', location.pathname);
  }
  return new Connection(location.origin + location.pathname, sessionStorage.getItem(TOKEN_KEY) ?? undefined);
}

export function signIn(token: string): void {
  sessionStorage.setItem(TOKEN_KEY, token);
  connection = connect();
}

export const host = (): Connection => connection;

/** A path below `api/`, with each value escaped. */
export function api(parts: TemplateStringsArray, ...values: (string | number)[]): string {
  return `api/${String.raw(parts, ...values.map(encodeURIComponent))}`;
}

export function causeOf(error: unknown): string {
  if (!(error instanceof InputError)) return messageOf(error);
  return error.diagnostics.map(({ line, message }) => (line ? `Line ${line}: ${message}` : message)).join('\n');
}

export function notify(message: string): void {
  dispatchEvent(new CustomEvent('notice', { detail: message }));
}

/** Sends a command, and tells the user if it is refused. Gives whether it was carried out. */
export async function command(method: string, path: string, body?: unknown): Promise<boolean> {
  try {
    await connection.call(method, path, body);
    return true;
  } catch (error) {
    notify(causeOf(error));
    return false;
  }
}
