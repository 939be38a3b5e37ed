import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { getRequestListener } from '@hono/node-server';
import type { Host } from '../host/host.js';
import type { Executor } from '../mission/executor.js';
import { InputError, messageOf } from '../text/diagnostic.js';
import { createApp } from './app.js';
import { Gate } from './guards.js';
import { Board } from './live/board.js';
import { Hub } from './live/hub.js';
import { LOOPBACK, type ServeConsoleOptions } from './options.js';
import { Site } from './site.js';

/** A console that is listening. */
export interface ConsoleServer {
  /** Such as `http://127.0.0.1:8080`. */
  readonly url: string;
  /** Ends every connection. The missions go on. */
  close(): Promise<void>;
}

const MOST_CONNECTIONS = 1000;
const REQUEST_TIMEOUT_MS = 30_000;

/**
 * Serves the console and the HTTP API of a host, until that closes. Given an executor, it shows and steers that one's
 * missions and starts none. Throws an InputError if the settings are unsafe or the port cannot be had.
 */
export async function serveConsole(
  subject: Host | Executor,
  options: ServeConsoleOptions = {},
): Promise<ConsoleServer> {
  const { port = 0, listen: address = LOOPBACK } = options;
  const gate = new Gate(options);
  const site = new Site(subject, options.real);
  const board = new Board(site);
  const hub = new Hub({ site, board });
  board.onChange = () => hub.hurry();
  const listener = getRequestListener(createApp({ site, board, hub }, gate).fetch, { overrideGlobalObjects: false });
  const server = createServer({ requestTimeout: REQUEST_TIMEOUT_MS }, listener);
  server.maxConnections = MOST_CONNECTIONS;
  try {
    await once(server.listen(port, address), 'listening');
  } catch (error) {
    board.close();
    const isTaken = (error as NodeJS.ErrnoException).code === 'EADDRINUSE';
    const message = isTaken ? `Port ${port} is in use. Choose another.` : `It cannot listen: ${messageOf(error)}`;
    throw InputError.at({ file: 'console' }, 'cannot-listen', message);
  }

  async function close(): Promise<void> {
    hub.close();
    board.close();
    const closed = new Promise((resolve) => server.close(resolve));
    // The last frame gets a turn to leave.
    setImmediate(() => server.closeAllConnections());
    await closed;
  }

  if (site.isHost) site.host.onClose(close);
  const name =
    address === '0.0.0.0' || address === '::' ? 'localhost' : address.includes(':') ? `[${address}]` : address;
  return { url: `http://${name}:${(server.address() as AddressInfo).port}`, close };
}
