export type { ServeConsoleOptions } from './options.js';
export { type ConsoleServer, serveConsole } from './server.js';
