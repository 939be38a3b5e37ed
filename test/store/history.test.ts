import { statSync } from 'node:fs';
import { Readable } from 'node:stream';
import { createExecutor, input, output, syncAction, VirtualClock } from 'missiontree';
import { exportRun } from 'missiontree/store';
import { expect, onTestFinished, test, vi } from 'vitest';
import { missionOf } from '../run-tree.js';
import { open, rowsOf, storeRig } from './store-rig.js';

const Weigh = syncAction('Weigh', {
  ports: { label: input.string(), grams: output.number() },
  run: () => ({ grams: 12.5 }),
});

const ERRAND = `<Sequence name="errand">
  <Weigh name="=weigh" label="a,&quot;b&quot; &lt;c>" grams="{grams}"/>
  <Fallback name="any"><Work name="push" ends="failed" takes="30"/><Drive name="around"/></Fallback>
  <Parallel name="race" success_count="1"><Drive name="slow" takes="900"/><Sleep name="nap" msec="50"/></Parallel>
</Sequence>`;

const errand = async () => (await storeRig({ nodes: [Weigh] })).record(ERRAND);

test('a run has a row for each execution, with inputs, outputs, duration and reason', async () => {
  const run = await errand();
  expect(run).toMatchObject({ name: 'Main', status: 'SUCCEEDED', elapsedMs: 180, blackboard: { grams: 12.5 } });
  expect(run.executions).toMatchObject([
    { path: 'errand', status: 'SUCCESS', durationMs: 180, leaf: false },
    { path: '=weigh', inputs: { label: 'a,"b" <c>' }, outputs: { grams: 12.5 }, durationMs: 0, leaf: true },
    { path: 'any', status: 'SUCCESS' },
    { path: 'push', status: 'FAILURE', durationMs: 30, reason: 'stuck: push is stuck.' },
    { path: 'around', startMs: 30, endMs: 130 },
    { path: 'race', inputs: { success_count: 1 } },
    { path: 'slow', status: 'HALTED', durationMs: 50 },
    { path: 'nap', status: 'SUCCESS' },
  ]);
});

test('runs are listed newest first, filtered, paged, found by the start of their id, and summed up', async () => {
  const { store, record } = await storeRig();
  await record('<Drive name="go" takes="10"/>', { name: 'patrol', id: 'aa1' });
  await record('<Drive name="go" takes="30" ends="failed"/>', { name: 'patrol', id: 'aa2' });
  await record('<Drive name="dock"/>', { name: 'charge', id: 'b' });
  const { history } = store;
  const filters = [{}, { name: 'patrol' }, { status: 'FAILED' }, { before: 'b', limit: 1 }, { name: "' OR 1 --" }];
  expect(filters.map((filter) => history.list(filter).map(({ id }) => id))).toEqual([
    ['b', 'aa2', 'aa1'],
    ['aa2', 'aa1'],
    ['aa2'],
    ['aa2'],
    [],
  ]);
  expect(history.get('aa2').failure).toMatchObject({ node: 'go', code: 'stuck' });
  expect(() => history.find('aa')).toThrow('Several runs begin');
  expect(() => history.find('c')).toThrow('There is no run');
  expect(history.statistics()).toMatchObject([
    { mission: 'charge', path: 'dock', type: 'Drive', executions: 1, failures: 0, totalMs: 100, longestMs: 100 },
    { mission: 'patrol', path: 'go', type: 'Drive', executions: 2, failures: 1, totalMs: 40, longestMs: 30 },
  ]);
});

test("in CSV, JSON Lines and the chart, a mission's text stays text", async () => {
  const run = await errand();
  const lines = exportRun(run, 'csv').split('\r\n');
  expect([lines[0], lines[2]]).toEqual([
    'path,type,status,startMs,durationMs,inputs,outputs,reason',
    String.raw`'=weigh,Weigh,SUCCESS,0,0,"{""label"":""a,\""b\"" <c>""}","{""grams"":12.5}",`,
  ]);
  expect(
    exportRun(run, 'jsonl')
      .trimEnd()
      .split('\n')
      .map((line) => JSON.parse(line)),
  ).toEqual(run.executions);
  const chart = exportRun({ ...run, name: '<script>' }, 'svg');
  for (const text of ['push is stuck', 'around', 'slow', '&lt;script']) expect(chart).toContain(text);
});

test('in a Chrome trace, slices that overlap without nesting are on threads of their own', async () => {
  const { record } = await storeRig();
  const run = await record('<Parallel name="p"><Drive name="a" takes="20"/><Drive name="b" takes="30"/></Parallel>');
  const slices = JSON.parse(exportRun(run, 'trace')).traceEvents.filter(({ ph }) => ph === 'X');
  expect(slices.map(({ name, ts, dur, tid }) => [name, ts, dur, tid])).toEqual([
    ['p', 0, 30_000, 1],
    ['a', 0, 20_000, 1],
    ['b', 0, 30_000, 2],
  ]);
});

test("a .btlog has the nodes and changes that BehaviorTree.CPP 4.10's FileLogger2 wrote for the same tree", async () => {
  const { record } = await storeRig();
  const run = await record(
    `<Sequence name="all">
      <Fallback>
        <RetryUntilSuccessful num_attempts="2"><AlwaysFailure/></RetryUntilSuccessful><Sleep name="nap" msec="5"/>
      </Fallback>
      <AlwaysSuccess _skipIf="true"/>
      <SubTree ID="Race" name="race"/>
    </Sequence>`,
    {
      more: '<BehaviorTree ID="Race"><Parallel success_count="1"><Sleep msec="900"/><Sleep msec="5"/></Parallel></BehaviorTree>',
    },
  );
  const bytes = Buffer.from(exportRun({ ...run, startedAt: 1.7e12 }, 'btlog'));
  const xmlEnd = 23 + bytes.readInt32LE(19);
  expect([bytes.toString('latin1', 0, 19), bytes.readBigInt64LE(xmlEnd)]).toEqual([
    'BTCPP4-FileLogger2\x01',
    17n * 10n ** 14n,
  ]);
  const xml = bytes.toString('utf8', 23, xmlEnd);
  for (const tag of [
    '<BehaviorTree ID="Main" _fullpath="">',
    '<BehaviorTree ID="Race" _fullpath="race">',
    '<Control ID="Fallback"/>',
  ])
    expect(xml).toContain(tag);
  expect([...xml.matchAll(/<(\w+) [^>]*_uid="(\d+)"/g)].map(([, type, uid]) => `${type}${uid}`).join(' ')).toBe(
    'Sequence1 Fallback2 RetryUntilSuccessful3 AlwaysFailure4 Sleep5 AlwaysSuccess6 SubTree7 Parallel8 Sleep9 Sleep10',
  );
  const changes = [];
  for (let at = xmlEnd + 8; at < bytes.length; at += 9)
    changes.push(bytes.readUInt16LE(at + 6) + 'IRSF'[bytes[at + 8]]);
  expect(changes.join(' ')).toBe('1R 2R 3R 4F 4I 4F 4I 3F 5R 5S 3I 5I 2S 7R 8R 9R 10R 10S 9I 10I 8S 8I 7S 2I 7I 1S 1I');
  expect(bytes.readUIntLE(bytes.length - 9, 6)).toBe(10_000);
});

const BUSY = '<Drive takes="1e6"/>';
const YES = '<Before time="1e9"/>';

test.each([
  `<ReactiveSequence>${YES}${BUSY}</ReactiveSequence>`,
  `<ReactiveFallback><Sequence><Inverter>${YES}</Inverter><Work/></Sequence>${BUSY}</ReactiveFallback>`,
  `<ReactiveSequence><Script code="n := 1"/><Work _skipIf="n == 1"/>${BUSY}</ReactiveSequence>`,
  `<ReactiveSequence><Sequence><Work _skipIf="true"/>${YES}</Sequence>${BUSY}</ReactiveSequence>`,
  `<WhileDoElse>${YES}${BUSY}</WhileDoElse>`,
  '<Drive takes="1e6" _while="true"/>',
  `<KeepRunningUntilFailure>${YES}</KeepRunningUntilFailure>`,
])('an idle guard writes nothing: %s', async (root) => {
  const { store, start, clock } = await storeRig({ beatMs: 500 });
  const mission = start(root);
  const changes = () => store.database.value('PRAGMA data_version');
  await clock.sleep(6000);
  const before = changes();
  await clock.sleep(60_000);
  expect([changes() - before, mission.status]).toEqual([0, 'RUNNING']);
});

test('a guard that changes its answer has a row for each answer', async () => {
  const { record } = await storeRig();
  const run = await record(
    '<ReactiveSequence name="r"><Before name="ok" time="55"/><Drive name="go"/></ReactiveSequence>',
  );
  expect(rowsOf(run)).toEqual(['r FAILURE', 'ok SUCCESS', 'go HALTED', 'ok FAILURE']);
});

const DAY_MS = 86_400_000;

async function runOn(store, id: string, startAt: number) {
  const executor = await createExecutor({ clock: new VirtualClock({ startAt }), journal: store.journal() });
  await executor.start(missionOf('<AlwaysSuccess/>'), { id }).result;
  return store.history.list().map((run) => run.id);
}

test('runs go by age, but not for a clock that is unset or ahead, and the store remembers its limit', async () => {
  const first = open(undefined, { keepDays: 200 });
  await runOn(first, 'undated', 0);
  await runOn(first, 'old', Date.now() - 300 * DAY_MS);
  await runOn(first, 'recent', Date.now() - 150 * DAY_MS);
  first.close();
  expect(await runOn(open(first.file), 'ahead', Date.now() + 999 * DAY_MS)).toEqual(['ahead', 'recent', 'undated']);
});

test('a wrong date deletes no history, and the time that the computer is on does', async () => {
  const store = open(undefined, { keepDays: 30 });
  const today = Date.now();
  await runOn(store, 'first', today);
  const now = vi.spyOn(Date, 'now').mockReturnValue(today + 365 * DAY_MS);
  onTestFinished(() => now.mockRestore());
  expect(await runOn(store, 'ahead', Date.now())).toEqual(['ahead', 'first']);
  store.database.run('UPDATE retention SET uptime_ms = uptime_ms - ?', 31 * DAY_MS);
  expect(await runOn(store, 'later', Date.now())).toEqual(['later', 'ahead']);
});

test('a long run is read in pages that keep the order in which its nodes began', async () => {
  const { store, start, clock } = await storeRig();
  const { id } = start('<Sequence><Repeat num_cycles="4500"><AlwaysSuccess/></Repeat><Drive takes="1e6"/></Sequence>');
  await clock.sleep(60_000);
  const { executions } = store.history.get(id);
  const steps = executions.map(({ startStep }) => startStep);
  expect([steps.length, executions[0].status, executions.at(-1).status]).toEqual([4503, 'RUNNING', 'RUNNING']);
  expect(steps).toEqual(steps.toSorted((a, b) => a - b));
  void clock.hold(new Promise(() => {}));
  const pieces = await Readable.from(await store.historyReader.json(id)).toArray();
  expect([pieces.length, JSON.parse(pieces.join('')).executions]).toEqual([11, executions]);
});

test('a reader gets a run as it was at one moment, though the writer journals meanwhile', async () => {
  const { store, start, clock } = await storeRig();
  const mission = start('<Sequence name="all"><Drive name="go"/><Sleep name="nap" msec="900"/></Sequence>');
  await clock.sleep(50);
  const { history } = open(store.file, { readOnly: true });
  const before = history.get(mission.id);
  // `get` finds the run first, and reads the rest of it afterwards.
  vi.spyOn(history, 'find').mockImplementationOnce((id) => {
    const found = history.find(id);
    void mission.cancel();
    store.flush();
    return found;
  });
  expect(history.get(mission.id)).toEqual(before);
  expect(rowsOf(history.get(mission.id))).not.toEqual(rowsOf(before));
});

test('the file stays within its size: the oldest runs go, and the library and unfinished runs stay', async () => {
  const { store, start, record, executor } = await storeRig({ limits: { maxMegabytes: 0.4 } });
  store.library.save('kept', missionOf('<Drive/>'));
  const waiting = start('<Sleep msec="1e9"/>');
  await waiting.pause();
  const rounds = (count) => `<Repeat num_cycles="${count}"><AlwaysSuccess name="${'long '.repeat(20)}"/></Repeat>`;
  for (let run = 0; run < 60; run++) await record(rounds(50 + run), { id: `run${run}` });
  const ids = store.history.list({ limit: 99 }).map(({ id }) => id);
  expect([ids[0], ids.at(-1), ids.includes('run0'), ids.length > 10]).toEqual(['run59', waiting.id, false, true]);
  await executor.suspend();
  store.close();
  expect(statSync(store.file).size).toBeLessThanOrEqual(400_000);
  expect(open(store.file).library.list()).toHaveLength(1);
});

test('a run that outgrows the limit alone loses its oldest executions, and keeps its result', async () => {
  const { record } = await storeRig({ limits: { maxMegabytes: 0.3 } });
  const { status, executions } = await record('<Repeat num_cycles="7000"><AlwaysSuccess/></Repeat>');
  expect(status).toBe('SUCCEEDED');
  expect(executions.length).toBeLessThan(5000);
  expect(executions.at(-1).startStep).toBeGreaterThan(13_990);
});
