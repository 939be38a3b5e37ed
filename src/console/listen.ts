import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { getRequestListener } from '@hono/node-server';
import { InputError, messageOf } from '../text/diagnostic.js';
import { LOOPBACK, type ServeConsoleOptions } from './options.js';

/** A console that is listening. */
export interface ConsoleServer {
  /** Such as `http://127.0.0.1:8080`. */
  readonly url: string;
  /** Ends every connection. The missions go on. */
  close(): Promise<void>;
}

const MOST_CONNECTIONS = 1000;
const REQUEST_TIMEOUT_MS = 30_000;

/** @internal Throws an InputError if the port cannot be had. */
export async function listen(
  app: { fetch: Parameters<typeof getRequestListener>[0] },
  { port = 0, listen: address = LOOPBACK }: ServeConsoleOptions,
): Promise<ConsoleServer> {
  const listener = getRequestListener(app.fetch, { overrideGlobalObjects: false });
  let joining: Promise<void> = Promise.resolve();
  const server = createServer({ requestTimeout: REQUEST_TIMEOUT_MS }, (request, response) => {
    if (!request.url?.startsWith('/api/events')) return void listener(request, response);
    // Viewers come all at once when a network is back. Each gets a turn of its own, so that no tick waits for them all.
    joining = joining.then(() => nextTurn()).then(() => void (request.destroyed || listener(request, response)));
  });
  server.maxConnections = MOST_CONNECTIONS;
  try {
    await once(server.listen(port, address), 'listening');
  } catch (error) {
    const isTaken = (error as NodeJS.ErrnoException).code === 'EADDRINUSE';
    const message = isTaken ? `Port ${port} is in use. Choose another.` : `It cannot listen: ${messageOf(error)}`;
    throw InputError.at({ file: 'console' }, 'cannot-listen', message);
  }

  async function close(): Promise<void> {
    const closed = new Promise((resolve) => server.close(resolve));
    // The last frame gets a turn to leave.
    setImmediate(() => server.closeAllConnections());
    await closed;
  }

  const name =
    address === '0.0.0.0' || address === '::' ? 'localhost' : address.includes(':') ? `[${address}]` : address;
  return { url: `http://${name}:${(server.address() as AddressInfo).port}`, close };
}
