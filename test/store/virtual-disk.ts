import { commit } from '../../src/store/writing/commit.js';

/**
 * A stand-in for the thread that commits, for `openStore(file, { disk })`. It commits to the real file, after
 * `state.delayMs` on a `DiskClock`. While `state.isFull`, the reserve cannot be kept. `around` may wrap each commit.
 */
export function virtualDisk(clock, state: { delayMs?: number; isFull?: boolean } = {}, around = (_, work) => work()) {
  const reserve = {
    keep() {
      if (state.isFull) throw new Error('ENOSPC: no space left on device');
    },
    release() {},
  };
  return (database) => {
    const commitNow = (batch) => around(batch, () => commit(database, batch, reserve));
    let finish: (() => void) | undefined;
    return {
      begin(batch, done) {
        const timer = clock.setTimer(state.delayMs ?? 0, () => finish());
        finish = () => {
          finish = undefined;
          timer.cancel();
          clock.diskIsWriting(false);
          const verdicts = commitNow(batch);
          if (verdicts) done(verdicts);
        };
        clock.diskIsWriting(true);
      },
      wait: () => finish?.(),
      commit: commitNow,
      close() {},
    };
  };
}
