import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'libsql';
import { exportRun, importLog } from 'missiontree/store';
import { expect, test } from 'vitest';
import { endOfPeriod, startOfPeriod } from '../../src/cli/options/flag-values.js';
import { folderWith, missiontree } from '../cli-process.js';
import { open, storeRig } from './store-rig.js';

// The logs here are made by the test, in the layouts of BehaviorTree.CPP 4.10.
const XML = `<root BTCPP_format="4">
  <BehaviorTree ID="Patrol" _fullpath="">
    <ReactiveSequence name="ReactiveSequence" _uid="1">
      <Inverter name="Inverter" _uid="2"><IsBatteryLow name="IsBatteryLow" _uid="3"/></Inverter>
      <SubTree ID="Visit" _fullpath="Visit::4" _uid="4"/>
    </ReactiveSequence>
  </BehaviorTree>
  <BehaviorTree ID="Visit" _fullpath="Visit::4"><Drive name="go" _uid="5" to="A3"/></BehaviorTree>
  <TreeNodesModel><Condition ID="IsBatteryLow"/><Action ID="Drive"/></TreeNodesModel>
</root>`;
const START_US = Date.UTC(2030, 0, 31) * 1000;
const at = (ms, changes) => changes.split(' ').map((change) => [ms, ...change.split(':').map(Number)]);
const GUARD = '2:1 3:3 3:0 2:2 2:0';
const BEGUN = [...at(0, `1:1 ${GUARD} 4:1 5:1`), ...at(10, GUARD), ...at(20, GUARD)];
const FAILED = [...BEGUN, ...at(30, `${GUARD} 5:3 5:0 4:3 4:0 1:3 1:0`)];

function btlog(transitions, { tree = XML, start = BigInt(START_US) } = {}) {
  const xml = Buffer.from(tree);
  const head = Buffer.concat([Buffer.from('BTCPP4-FileLogger2\x01'), Buffer.alloc(4), xml, Buffer.alloc(8)]);
  head.writeInt32LE(xml.length, 19);
  head.writeBigInt64LE(start, head.length - 8);
  const records = Buffer.alloc(9 * transitions.length);
  for (const [index, [ms, uid, status]] of transitions.entries())
    records.writeUInt8(status, records.writeUInt16LE(uid, records.writeUIntLE(ms * 1000, 9 * index, 6)));
  return Buffer.concat([head, records]);
}

function fileWith(content) {
  return join(folderWith({ log: content }), 'log');
}

const rowsOf = ({ executions }) => executions.map((e) => `${e.path} ${e.status} ${Math.round(e.durationMs)}`);
const ROWS = [
  'ReactiveSequence::1 FAILURE 30',
  'Inverter::2 SUCCESS 0',
  'IsBatteryLow::3 FAILURE 0',
  'Visit::4 FAILURE 30',
  'Visit::4/go FAILURE 30',
];

test('a log that is cut off gives what it has, its whole form replaces that, and once more adds nothing', () => {
  const store = open();
  const whole = btlog(FAILED);
  const [cut] = importLog(store, fileWith(whole.subarray(0, btlog(BEGUN).length + 4)));
  expect(cut).toMatchObject({ name: 'Patrol', status: 'CANCELED', elapsedMs: 20, startedAt: START_US / 1000 });
  expect(rowsOf(store.history.get(cut.id)).at(-1)).toBe('Visit::4/go HALTED 20');

  const again = [whole, whole, btlog(BEGUN)].flatMap((content) => importLog(store, fileWith(content)));
  expect(again.map(({ isNew }) => isNew)).toEqual([true, false, false]);
  expect(store.history.list()).toMatchObject([{ id: cut.id, status: 'FAILED', executor: 'imported' }]);
  expect(rowsOf(store.history.get(cut.id))).toEqual(ROWS);
  expect(store.history.get(cut.id).failure.node).toBe('Visit::4/go');
});

test('each session of a SQLite log is a run', () => {
  const file = join(folderWith(), 'log.db3');
  const log = new Database(file);
  log.exec(`CREATE TABLE Definitions (session_id INTEGER PRIMARY KEY, date TEXT, xml_tree TEXT);
    CREATE TABLE Transitions (timestamp INTEGER PRIMARY KEY, session_id, node_uid, duration, state, extra_data)`);
  for (const [id, transitions] of [FAILED, [], BEGUN].entries()) {
    log.prepare("INSERT INTO Definitions VALUES (?, '2030-01-31 00:00:00', ?)").run(id, XML);
    for (const [index, [ms, uid, status]] of transitions.entries())
      log.exec(
        `INSERT INTO Transitions VALUES (${START_US + id * 1e6 + ms * 1000 + index}, ${id}, ${uid}, 0, ${status}, '')`,
      );
  }
  log.close();
  const store = open();
  const runs = importLog(store, file);
  expect(runs.map(({ status }) => status)).toEqual(['FAILED', 'CANCELED']);
  expect(rowsOf(store.history.get(runs[0].id))).toEqual(ROWS);
  expect(() => importLog(store, store.file)).toThrow("not one of BehaviorTree.CPP's logs");
});

test.each([
  [{ tree: XML.replace('_uid="2"', '_uid="1"') }, 'Two of its nodes have the _uid 1'],
  [{ tree: XML.replace('_uid="2"', '_uid="-2"') }, 'has no _uid'],
  [{ start: 2n ** 63n - 1n }, 'Its date is damaged'],
])('a damaged log is refused, and leaves nothing in the store: %#', (damage, message) => {
  const store = open();
  expect(() => importLog(store, fileWith(btlog(FAILED, damage)))).toThrow(message);
  expect(store.history.list()).toEqual([]);
});

test('a SQLite log with damaged rows, whose computer learnt the date on the way, is imported and exported', () => {
  const file = join(folderWith(), 'log.db3');
  const log = new Database(file);
  log.exec(`CREATE TABLE Definitions (session_id, date, xml_tree); INSERT INTO Definitions VALUES (1, NULL, '${XML}');
    CREATE TABLE Transitions (timestamp, session_id, node_uid, state);
    INSERT INTO Transitions VALUES (0, 1, 1, 1), (${START_US}, 1, 1, 2), (1 << 62, 1, 1, 3), ('late', 1, 1, 3)`);
  log.close();
  const store = open();
  const [{ id, status }] = importLog(store, file);
  expect([status, [...exportRun(store.history.get(id), 'btlog').slice(-9, -3)]]).toEqual([
    'SUCCEEDED',
    Array(6).fill(255),
  ]);
});

test('our own .btlog reads back', async () => {
  const { record } = await storeRig();
  const run = await record(`<Fallback>
    <Timeout msec="50"><Sleep name="long" msec="900"/></Timeout>
    <Repeat num_cycles="2"><Sequence><AlwaysSuccess/><Sleep msec="20"/></Sequence></Repeat>
  </Fallback>`);
  const store = open();
  const [{ id }] = importLog(store, fileWith(exportRun(run, 'btlog')));
  expect(rowsOf(store.history.get(id))).toEqual(rowsOf(run));
});

test('the command names each file that is no log, and imports the others', async () => {
  const cwd = folderWith({ 'a.btlog': btlog(FAILED), 'short.btlog': btlog([]).subarray(0, 99), 'text.btlog': 'hello' });
  const args = ['history', '--store', 'r.db', '--import', 'short.btlog', 'a.btlog', 'text.btlog', 'none.db3', '--json'];
  const { code, stdout } = await missiontree(args, { cwd });
  const { runs, diagnostics } = JSON.parse(stdout);
  expect([code, runs.length, diagnostics.map(({ file }) => file)]).toEqual([
    2,
    1,
    ['short.btlog', 'text.btlog', 'none.db3'],
  ]);
  await missiontree(['history', '--store', 'r.db', '--scenario', 's.yaml'], { cwd });
  expect(readFileSync(join(cwd, 's.yaml'), 'utf8')).toMatch(/IsBatteryLow::3: failure\s+go::5:.*failureRate: 1/s);
});

test("statistics count a step across missions, give percentiles, and take a guard's no for no failure", async () => {
  const { store, record, clock } = await storeRig();
  const round = (ms) =>
    `<Fallback><ScriptCondition name="low" code="false"/><Sleep name="go" msec="${ms}"/></Fallback>`;
  for (let ms = 1; ms <= 20; ms++) await record(round(ms), { name: ms % 2 ? 'odd' : 'even' });
  const until = clock.date();
  await record('<ScriptCondition name="low" code="false"/>', { name: 'odd' });
  const [go, low] = store.history.stepStatistics();
  expect(go).toMatchObject({
    step: 'go',
    missions: 2,
    executions: 20,
    p5Ms: 1,
    medianMs: 10,
    p95Ms: 19,
    longestMs: 20,
  });
  expect(low).toMatchObject({ step: 'low', executions: 21, falseAnswers: 21, failures: 1 });
  expect(store.history.stepStatistics({ until })[1]).toMatchObject({ executions: 20, failures: 0 });
  expect(store.history.list({ since: until })).toHaveLength(1);
});

test('a period is given by local dates, times or a time ago', () => {
  expect([startOfPeriod('2030-01-31'), endOfPeriod('2030-01-31')]).toEqual([
    +new Date(2030, 0, 31),
    +new Date(2030, 1, 1),
  ]);
  expect(endOfPeriod('2030-01-31 14:05Z')).toBe(Date.UTC(2030, 0, 31, 14, 5));
  expect(Math.round((Date.now() - startOfPeriod('7d')) / 3_600_000)).toBe(168);
  for (const text of ['2030-02-30', '2030', '31/01/2030', 'soon'])
    expect(() => startOfPeriod(text)).toThrow('Give a date');
});
