import type { Timer } from './clock.js';

/** Calls back on the event loop's next turn, when every promise reaction that is due has run. */
export function nextTurn(callback: () => void): Timer {
  if (typeof setImmediate === 'function') {
    const handle = setImmediate(callback);
    return { cancel: () => clearImmediate(handle) };
  }
  // Browsers have no setImmediate, and they stretch nested timeouts to 4 ms.
  const { port1, port2 } = new MessageChannel();
  const cancel = (): void => port1.close();
  port1.addEventListener('message', () => {
    cancel();
    callback();
  });
  port1.start();
  port2.postMessage(null);
  return { cancel };
}
