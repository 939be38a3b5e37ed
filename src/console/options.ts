export const LOOPBACK = '127.0.0.1';

/** Where a console listens, and who may use it. */
export interface ServeConsoleOptions {
  /** By default a free one. */
  readonly port?: number;
  /** The address to listen on. 127.0.0.1 by default. */
  readonly listen?: string;
  /** Callers must then send it as a bearer token. It is needed for any address but loopback. */
  readonly token?: string;
  /** A second token, which can see everything and change nothing. */
  readonly readOnlyToken?: string;
  /** Names by which the server is reached, beside its addresses, `localhost` and the machine's own. */
  readonly allowedHosts?: readonly string[];
  /** Other sites whose pages may call it, such as `https://fleet.example.com`. */
  readonly allowedOrigins?: readonly string[];
  /** Whether a lone executor drives a real robot, for the console to say so. A host knows. */
  readonly real?: boolean;
}
