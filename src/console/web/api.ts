import { InputError, messageOf } from '../../text/diagnostic.js';
import { Connection, RequestError } from '../client/connection.js';

const TOKEN_KEY = 'missiontree-token';

const connect = () =>
  new Connection(location.origin + location.pathname, sessionStorage.getItem(TOKEN_KEY) ?? undefined);

let connection = connect();

export function signIn(token: string): void {
  sessionStorage.setItem(TOKEN_KEY, token);
  connection = connect();
}

/** A link may bring the token after `#token=`. That part of an address is sent to no server, and is taken out at once. */
export function signInByLink(): boolean {
  const [, token] = /^#token=(.+)$/.exec(location.hash) ?? [];
  if (!token) return false;
  signIn(token);
  history.replaceState(null, '', location.pathname);
  return true;
}

export const hasToken = (): boolean => sessionStorage.getItem(TOKEN_KEY) !== null;

export const host = (): Connection => connection;

/** A path below `api/`, with each value escaped. */
export function api(parts: TemplateStringsArray, ...values: (string | number)[]): string {
  return `api/${String.raw(parts, ...values.map(encodeURIComponent))}`;
}

export function causeOf(error: unknown): string {
  if (error instanceof RequestError && error.status === 0) return 'The host does not answer.';
  if (!(error instanceof InputError)) return messageOf(error);
  return error.diagnostics.map(({ line, message }) => (line ? `Line ${line}: ${message}` : message)).join('\n');
}

/** Shows a message for a while. With none, it takes the last one away. */
export function notify(message?: string): void {
  dispatchEvent(new CustomEvent('notice', { detail: message }));
}

/** Sends a command, and tells the user if it is refused. Gives whether it was carried out. */
export async function command(method: string, path: string, body?: unknown): Promise<boolean> {
  try {
    await connection.call(method, path, body);
    notify();
    return true;
  } catch (error) {
    notify(causeOf(error));
    return false;
  }
}
