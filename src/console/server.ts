import type { Host } from '../host/host.js';
import type { Executor } from '../mission/executor.js';
import { ROUTES } from './api/routes.js';
import { createApp } from './app.js';
import { Gate } from './guards.js';
import { type ConsoleServer, listen } from './listen.js';
import { Board } from './live/board.js';
import { Hub } from './live/hub.js';
import type { ServeConsoleOptions } from './options.js';
import { Site } from './site.js';

export type { ConsoleServer };

/**
 * Serves the console and the HTTP API of a host, until that closes. Given an executor, it shows and steers that one's
 * missions and starts none. Throws an InputError if the settings are unsafe or the port cannot be had.
 */
export async function serveConsole(
  subject: Host | Executor,
  options: ServeConsoleOptions = {},
): Promise<ConsoleServer> {
  const gate = new Gate(options);
  const site = new Site(subject, options.real);
  const board = new Board(site);
  const hub = new Hub({ site, board });
  board.onChange = () => hub.hurry();
  const app = createApp(ROUTES, { site, board, hub }, gate, () => hub.refresh());
  const server = await listen(app, options).catch((error) => {
    board.close();
    throw error;
  });

  function close(): Promise<void> {
    hub.close();
    board.close();
    return server.close();
  }

  if (site.isHost) site.host.onClose(close);
  return { url: server.url, close };
}
