// Node has no read with a timeout, and polling costs ten times what a blocking read does. So a small thread watches
// blocking reads, and ends one that lasts by writing a zero byte into its pipe.
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';

/** The indexes of the shared cells. */
const READ = 0;
const DESCRIPTOR = 1;
const LAST_READ = 2;
const ASLEEP = 3;

/** `READ` holds the number of the read that is under way, or one of these. */
const NONE = 0;
const RINGING = -1;

/** A read is ended after one to two periods. */
const PERIOD_MS = 2;
const IDLE_PERIODS = 100;

const WATCHER = `
  const { writeSync } = require('node:fs');
  const cells = require('node:worker_threads').workerData;
  for (let idle = 0; ; ) {
    const seen = Atomics.load(cells, ${LAST_READ});
    Atomics.wait(cells, ${ASLEEP}, 0, ${PERIOD_MS});
    if (Atomics.compareExchange(cells, ${READ}, seen, ${RINGING}) === seen) {
      try { writeSync(cells[${DESCRIPTOR}], '\\0'); } catch { /* A full pipe ends the read too. */ }
      Atomics.store(cells, ${READ}, seen);
      Atomics.notify(cells, ${READ});
    } else if (Atomics.load(cells, ${LAST_READ}) !== seen) {
      idle = 0;
    } else if (++idle >= ${IDLE_PERIODS}) {
      Atomics.store(cells, ${ASLEEP}, 1);
      if (Atomics.load(cells, ${LAST_READ}) === seen) Atomics.wait(cells, ${ASLEEP}, 1);
      Atomics.store(cells, ${ASLEEP}, 0);
    }
  }`;

const cells = new Int32Array(new SharedArrayBuffer(16));
cells[LAST_READ] = 1;
let started: Promise<void> | undefined;

/** Must have resolved before `withAlarm` is used. One thread serves all pipes, and sleeps while none is read. */
export function startAlarm(): Promise<void> {
  started ??= (async () => {
    const worker = new Worker(WATCHER, { eval: true, workerData: cells, execArgv: [] });
    await once(worker, 'online');
    worker.unref();
  })();
  return started;
}

/** Runs a blocking read of the pipe that this descriptor writes to. Once it has returned, that may be closed. */
export function withAlarm(descriptor: number, read: () => number): number {
  const number = (cells[LAST_READ] % 2 ** 30) + 1;
  cells[DESCRIPTOR] = descriptor;
  Atomics.store(cells, READ, number);
  Atomics.store(cells, LAST_READ, number);
  if (Atomics.exchange(cells, ASLEEP, 0) === 1) Atomics.notify(cells, ASLEEP);
  try {
    return read();
  } finally {
    while (Atomics.compareExchange(cells, READ, number, NONE) === RINGING) Atomics.wait(cells, READ, RINGING);
  }
}
