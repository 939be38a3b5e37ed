import { isIPv6 } from 'node:net';
import type { Reply } from 'zeromq';
import type { Plugin } from '../mission/executor.js';
import { InputError, messageOf } from '../text/diagnostic.js';
import type { Clock, Timer } from '../tree/clock.js';
import type { Monitor } from './monitor.js';

/** Where Groot2 reaches an executor. The protocol has no authentication. */
export interface Groot2Options {
  /** For requests. The next one is taken too, for the news of breakpoints. Default: 1667. */
  readonly port?: number;
  /** The IP address to listen on. Default: `127.0.0.1`. */
  readonly listen?: string;
  /** Whether a client may set breakpoints and substitute results. By default only on a loopback address. */
  readonly control?: boolean;
  /** @internal The clock by which a client falls silent. */
  readonly wall?: Pick<Clock, 'setTimer'>;
}

const GROOT2_PORT = 1667;
const SILENCE_MS = 5000;
const MAX_REQUEST_BYTES = 100_000;
const PLACE = { file: 'Groot2' };

const REAL_TIME: Pick<Clock, 'setTimer'> = {
  setTimer(ms, callback) {
    const timeout = setTimeout(callback, ms).unref();
    return { cancel: () => clearTimeout(timeout) };
  },
};

function loadZeromq(): Promise<typeof import('zeromq')> {
  return import('zeromq').catch((error) => {
    const isAbsent = (error as NodeJS.ErrnoException).code === 'ERR_MODULE_NOT_FOUND';
    const cause = isAbsent ? 'is not installed' : `cannot be loaded (${messageOf(error)})`;
    throw InputError.at(PLACE, 'no-zeromq', `The package zeromq ${cause}. Run "npm install zeromq".`);
  });
}

/** Answers until the socket is closed. A client that has been silent for a while no longer holds a mission. */
async function serve(requests: Reply, monitor: Monitor, wall: Pick<Clock, 'setTimer'>): Promise<void> {
  let silence: Timer | undefined;
  try {
    for await (const frames of requests) {
      silence?.cancel();
      silence = wall.setTimer(SILENCE_MS, () => monitor.hooks.silence());
      monitor.hooks.hear();
      await requests.send(monitor.answer(frames));
    }
  } finally {
    silence?.cancel();
    monitor.close();
  }
}

/**
 * A plugin that shows an executor's latest mission to Groot2, as BehaviorTree.CPP's `Groot2Publisher` does. It needs the
 * package zeromq. Its set-up throws an InputError if that is missing, or a port cannot be had.
 */
export function groot2Publisher(options: Groot2Options = {}): Plugin {
  const { port = GROOT2_PORT, listen = '127.0.0.1', wall = REAL_TIME } = options;
  const { control = /^(127(\.\d+){3}|::1|localhost)$/.test(listen) } = options;
  if (!Number.isInteger(port) || port < 1 || port > 65534)
    throw new RangeError(`port is ${port}. It must be a whole number from 1 to 65534.`);
  const ipv6 = isIPv6(listen);
  const address = ipv6 ? `[${listen}]` : listen.replace(/^localhost$/, '127.0.0.1');
  let close = async (): Promise<void> => {};
  return {
    name: 'groot2',
    async setup(executor) {
      const [zeromq, { Monitor }] = await Promise.all([loadZeromq(), import('./monitor.js')]);
      const shared = { linger: 0, sendTimeout: 0, maxMessageSize: MAX_REQUEST_BYTES, ipv6 };
      const [requests, notices] = [new zeromq.Reply(shared), new zeromq.Publisher(shared)];
      const closeSockets = () => [requests, notices].map((socket) => socket.close());
      try {
        await requests.bind(`tcp://${address}:${port}`);
        await notices.bind(`tcp://${address}:${port + 1}`);
      } catch (error) {
        closeSockets();
        const message = `It cannot listen on ${listen}, ports ${port} and ${port + 1}: ${messageOf(error)}. Choose others.`;
        throw InputError.at(PLACE, 'cannot-listen', message);
      }
      const lost = (error: unknown) => requests.closed || executor.log('error', `Groot2: ${messageOf(error)}`);
      const monitor = new Monitor(executor, { control, publish: (frames) => void notices.send(frames).catch(lost) });
      const serving = serve(requests, monitor, wall).catch(lost);
      close = async () => {
        closeSockets();
        await serving;
      };
    },
    teardown: () => close(),
  };
}
