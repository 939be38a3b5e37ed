// A short run of what `npm run fuzz` does at length.
import { expect, test } from 'vitest';
import { fuzz } from './fuzz.js';
import { targets } from './targets.js';

test.each(Object.keys(targets))(
  '%s: the samples are accepted, and changed ones give a result or a located error',
  async (name) => {
    const trials = [];
    for await (const { input, outcome } of fuzz(targets[name], 1)) {
      if (outcome && trials.push({ input, ...outcome }) === (targets[name].trialsInTest ?? 60)) break;
    }
    expect(trials.slice(0, targets[name].samples.length).filter(({ accepted }) => !accepted)).toEqual([]);
    expect(trials.filter(({ fault }) => fault)).toEqual([]);
  },
);
