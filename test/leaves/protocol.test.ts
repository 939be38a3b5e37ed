// Children written in sh, from docs/reference/leaf-protocol.md alone: one that keeps to it, and some that do not.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createExecutor, type Plugin } from 'missiontree';
import { loadLeaves, loadPluginLibraries } from 'missiontree/leaves';
import { expect, onTestFinished, test, vi } from 'vitest';
import { isRunning } from './processes.js';
import { missionXml, SOON, scratchFolder } from './rig.js';

const NODES = [
  { type: 'Act', kind: 'polled', ports: [{ name: 'n', type: 'integer', optional: true }], timeoutMs: 60_000 },
  { type: 'Ask', kind: 'condition', timeoutMs: 300 },
];
const announce = (nodes = NODES) => `echo '${JSON.stringify({ protocol: 1, nodes })}' >&4`;

/** A child that runs `onTick` for each tick, and agrees to everything else. */
const serving = (onTick: string) => `${announce()}
  while read -r line <&3; do
    echo "$line" >> "$0.requests"
    case "$line" in *'"op":"tick"'*) ${onTick} ;; *) echo '{}' >&4 ;; esac
  done`;

const scriptOf = (body: string) => join(scratchFolder({ child: `#!/bin/sh\n${body}\n` }), 'child');

async function executorWith(plugin: Plugin) {
  const executor = await createExecutor({ plugins: [plugin] });
  onTestFinished(() => executor.close());
  return executor.on('log', () => {});
}

test('the requests of a mission are those of the reference', async () => {
  const script = scriptOf(serving(`echo '{"status":"SUCCESS"}' >&4`));
  const executor = await executorWith(await loadLeaves(script));
  expect((await executor.start(missionXml('<Act name="a" n="3"/>')).result).status).toBe('SUCCEEDED');
  const requests = () => readFileSync(`${script}.requests`, 'utf8').trim().split('\n');
  await vi.waitFor(() => expect(requests()).toHaveLength(3), SOON);
  const [{ node, mission, ...create }, ...rest] = requests().map((line) => JSON.parse(line));
  expect([create, ...rest]).toEqual([
    { op: 'create', type: 'Act', name: 'a', path: 'a', uid: 1 },
    { op: 'tick', node, fresh: true, values: { n: 3 } },
    { op: 'end', mission },
  ]);
});

test.each([
  ['a line that is no JSON', 'echo oops >&4', /broke the protocol with the line "oops"/],
  ['two replies', `printf '{}\\n{}\\n' >&4`, /broke the protocol/],
  ['half a reply', `printf '{"sta' >&4; exit`, /ended/],
  ['a reply with no end', `yes | tr -d '\\n' >&4`, /more than 64 MB/],
  ['a status that there is not', `echo '{"status":"DONE"}' >&4`, /broke the protocol/],
  ['a log line of no level', `echo '{"status":"SUCCESS","logs":[["loud","hi"]]}' >&4`, /broke the protocol/],
  ['an error that is only text', `echo '{"error":"stuck"}' >&4`, /broke the protocol/],
  ['a tick of a child that there is not', `echo '{"tick":0}' >&4`, /named a child that Act::2 does not have/],
  ['a whole number that is none', `echo '{"writes":{"n":{"$integer":"x"}}}' >&4`, /sent an \$integer/],
  ['a value without a bottom', `echo '{"writes":{"n":${'['.repeat(9999)}${']'.repeat(9999)}}}' >&4`, /1000 deep/],
])('%s is an unknown outcome', async (_, onTick, message) => {
  const executor = await executorWith(await loadLeaves(scriptOf(serving(onTick))));
  const { failure } = await executor.start(missionXml('<Fallback><Act/><AlwaysSuccess/></Fallback>')).result;
  expect(failure).toMatchObject({ code: 'unknown-outcome', message: expect.stringMatching(message) });
});

test('a guard that hangs is an error and no "no", and the next mission gets a new child', async () => {
  const onTick = `if [ -z "$asked" ]; then asked=1; echo '{"status":"SUCCESS"}' >&4; fi`;
  const executor = await executorWith(await loadLeaves(scriptOf(serving(onTick))));
  const guarded = '<ForceSuccess><ReactiveSequence><Ask/><Sleep msec="60000"/></ReactiveSequence></ForceSuccess>';
  expect((await executor.start(missionXml(guarded)).result).reason).toMatch(/hung in Ask|no answer in 300 ms/);
  expect((await executor.start(missionXml('<Ask/>')).result).status).toBe('SUCCEEDED');
});

test('what a child has started does not outlive it', async () => {
  const script = scriptOf(serving(`sleep 60 & echo $! > "$0.pid"; kill -9 $$`));
  const executor = await executorWith(await loadLeaves(script));
  expect((await executor.start(missionXml('<Act/>')).result).failure.code).toBe('unknown-outcome');
  await vi.waitFor(() => expect(isRunning(Number(readFileSync(`${script}.pid`, 'utf8')))).toBe(false), SOON);
});

test('a new child with other nodes is refused', async () => {
  const script = scriptOf(`[ -e "$0.requests" ] && ${announce(NODES.slice(1))} && exit\n${serving('exit')}`);
  const executor = await executorWith(await loadLeaves(script));
  await executor.start(missionXml('<Ask/>')).result;
  expect((await executor.start(missionXml('<Act/>')).result).failure).toMatchObject({
    code: 'process-ended',
    message: expect.stringContaining('other nodes or ports'),
  });
});

test.each([
  ['ends', 'echo "no serial port"; exit 3', /ended with status 3\. It printed:\n {2}no serial port/],
  ['is newer', `echo '{"protocol":2}' >&4`, /speaks version 1/],
  ['has a node of no kind', announce([{ type: 'A' }]), /nodes\.0\.kind/],
  ['has a node with no name for XML', announce([{ type: 'a b', kind: 'sync' }]), /cannot be a tag/],
])('a child that %s is refused when it is loaded', async (_, body, message) => {
  await expect(loadLeaves(scriptOf(body))).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringMatching(message),
  });
});

test('a file that is missing or no program, and a missing stock program, are named', async () => {
  await expect(loadLeaves('no-such-program')).rejects.toThrow('no such file');
  await expect(loadLeaves('LICENSE')).rejects.toThrow('not executable');
  vi.stubEnv('MISSIONTREE_PLUGINS', 'no-such-program');
  const loading = loadPluginLibraries(['nav2_wait_action_bt_node']).finally(() => vi.unstubAllEnvs());
  await expect(loading).rejects.toThrow('Build it from leaves/cpp');
});
