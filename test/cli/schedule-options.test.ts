import { expect, test } from 'vitest';
import { settingsFrom } from '../../src/cli/options/schedule-options.js';

test('a trigger that is not whole names the flags that it lacks', () => {
  expect(() => settingsFrom({ runs: 3 })).toThrow('A loop schedule also needs --at and --interval.');
  expect(() => settingsFrom({ topic: '/go' })).toThrow('A topic schedule also needs --type.');
  const daily = { mode: 'daily', at: '07:05', zone: 'UTC', gap: 'run', fold: 'first' };
  expect(settingsFrom({ runs: 3, interval: 60 }, { when: daily }).when).toMatchObject({
    mode: 'loop',
    at: '07:05',
    runs: 3,
  });
});
