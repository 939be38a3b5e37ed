export { type HttpTransportOptions, httpTransport } from './transport.js';
