export { type ConsoleOptions, type ConsoleServer, serveConsole } from './server.js';
