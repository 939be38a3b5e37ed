import { expect, test } from 'vitest';
import { cancel, pause, resume, runTree } from '../run-tree.js';

const guarded = (body = '', cleanup = '', ports = '') =>
  `<Finally ${ports}><Drive name="work" ${body}/><Drive name="stow" ${cleanup}/></Finally>`;

test.each([
  ['', '', 'SUCCEEDED', undefined],
  ['ends="failed"', '', 'FAILED', 'work'],
  ['', 'ends="failed"', 'FAILED', 'stow'],
  ['ends="failed"', 'ends="failed"', 'FAILED', 'work'],
])('with work %s and cleanup %s it is %s', async (body, cleanup, status, blamed) => {
  const result = await runTree(guarded(body, cleanup));
  expect([result.status, result.failure?.node, result.elapsedMs]).toEqual([status, blamed, 200]);
});

test('after a cancel the cleanup waits for the first child, and the result for the cleanup', async () => {
  const { log, status } = await runTree(guarded('stopsIn="30"', 'takes="8000"'), { at: { 50: cancel } });
  expect(log).toEqual(['0 work start', '50 work abort', '80 work stopped', '80 stow start', '8080 stow done']);
  expect(status).toBe('CANCELED');
});

test('a cancel does not cut short a cleanup that has begun', async () => {
  const { log, status } = await runTree(guarded(), { at: { 150: cancel } });
  expect([log.at(-1), status]).toEqual(['200 stow done', 'CANCELED']);
});

test('the rest of the tree waits for the cleanup of a halted branch', async () => {
  const { log } = await runTree(`<Fallback><Timeout msec="50">${guarded()}</Timeout><Log message="next"/></Fallback>`);
  expect(log.slice(-2)).toEqual(['150 stow done', '150 next']);
});

test('nested cleanups run from the inside out', async () => {
  const { log } = await runTree(`<Finally>${guarded()}<Log message="lamp off"/></Finally>`, { at: { 50: cancel } });
  expect(log.slice(-2)).toEqual(['150 stow done', '150 lamp off']);
});

test('a Finally that starts again waits for its own earlier cleanup', async () => {
  const { log } = await runTree(
    `<ReactiveSequence><Sleep msec="{nap}" _onSuccess="nap = 0"/>${guarded()}</ReactiveSequence>`,
    { blackboard: { nap: 0 }, at: { 50: (mission) => mission.blackboard.set('nap', 5) } },
  );
  expect(log.filter((line) => line.includes('start'))).toEqual([
    '0 work start',
    '50 stow start',
    '150 work start',
    '250 stow start',
  ]);
});

test('a cleanup ignores a pause, with its timers', async () => {
  const { log, elapsedMs } = await runTree(
    '<Finally><Drive name="work"/><Sequence><Sleep msec="50"/><Drive name="stow"/></Sequence></Finally>',
    { at: { 110: pause, 1000: resume } },
  );
  expect([...log.slice(-2), elapsedMs]).toEqual(['150 stow start', '250 stow done', 1000]);
});

test('a cleanup that outstays its limit is halted, and the mission is FAILED', async () => {
  const result = await runTree(guarded('', 'takes="9000" stopsIn="7"', 'cleanup_msec="500"'), { at: { 50: cancel } });
  expect(result).toMatchObject({ status: 'FAILED', elapsedMs: 557, failure: { code: 'cleanup-timeout' } });
});

test('a cleanup runs after a mistake in a script', async () => {
  const { log, failure } = await runTree('<Finally><Script code="x := missing"/><Drive name="stow"/></Finally>');
  expect([failure.code, log.at(-1)]).toEqual(['script-error', '100 stow done']);
});

const failing = guarded('', 'ends="failed"');

test.each([
  ['a cancel', failing, { 50: cancel }, 'CANCELED', /^canceled \(cleanup failed: .* stow is stuck.\)$/],
  [
    'a halt',
    `<ForceSuccess><Timeout msec="50">${failing}</Timeout></ForceSuccess>`,
    {},
    'SUCCEEDED',
    /^cleanup failed/,
  ],
  ['a failure', guarded('ends="failed"', 'ends="failed"'), {}, 'FAILED', /work is stuck. \(cleanup failed: .* stow/],
  ['a pause that a cancel ends', failing, { 150: pause, 300: cancel }, 'CANCELED', /cleanup failed/],
])('a cleanup that fails after %s is in the log and in the result', async (_, xml, at, status, reason) => {
  const result = await runTree(xml, { at });
  expect(result).toMatchObject({ status, reason: expect.stringMatching(reason) });
  expect(result.cleanupFailures).toMatchObject([{ node: 'stow', code: 'stuck' }]);
  expect(result.log.at(-1)).toMatch(/Its cleanup failed: .* stow is stuck/);
});

test.each([
  ['<Drive takes="900"/>', 'cleanup-timeout'],
  ['<Script code="y := lacking"/>', 'script-error'],
])('the result tells of a cleanup that is cut short after the mission has failed: %s', async (cleanup, code) => {
  const result = await runTree(`<Finally cleanup_msec="500"><Script code="x := missing"/>${cleanup}</Finally>`);
  expect(result.failure.message).toContain('missing');
  expect(result.cleanupFailures).toMatchObject([{ code }]);
});

test("a cleanup whose failure is the mission's own is not told twice", async () => {
  expect(await runTree(failing)).not.toHaveProperty('cleanupFailures');
});
