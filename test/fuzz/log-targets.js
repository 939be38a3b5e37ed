// Logs of BehaviorTree.CPP. Changed bytes seldom get past a header, so most inputs are text that a log is made from: its
// tree, and after a line `--` its start and its transitions.
import { writeFileSync } from 'node:fs';
import Database from 'libsql';
import { EXPORT_FORMATS } from '../../src/store/export/export-run.ts';
import { exportRun, importLog, openStore } from '../../src/store/index.ts';
import { inScratchFolder } from './scratch.js';

const MAGIC = 'BTCPP4-FileLogger2';
const LOG = `<root BTCPP_format="4">
<BehaviorTree ID="Patrol" _fullpath=""><ReactiveSequence name="all" _uid="1">
<Inverter _uid="2"><IsLow name="low" _uid="3"/></Inverter><SubTree ID="Visit" _fullpath="Visit::4" _uid="4"/>
</ReactiveSequence></BehaviorTree>
<BehaviorTree ID="Visit" _fullpath="Visit::4"><Drive name="go" _uid="5" to="A3"/></BehaviorTree>
<TreeNodesModel><Condition ID="IsLow"/><Action ID="Drive"/></TreeNodesModel></root>
--
1896048000000000 2030-01-31T00:00:00
${'1 1,2 1,3 3,3 0,2 2,2 0,4 1,5 1,3 3,5 3,5 0,4 3,4 0,1 3,1 0'.replace(/([^,]+),?/g, (_, change, at) => `${at * 1000} ${change}\n`)}`;

function partsOf(text) {
  const [xml, lines = ''] = text.split('\n--\n');
  const [[start, date] = [], ...transitions] = lines.split('\n', 5000).map((line) => line.split(' '));
  return { xml, start, date, transitions: transitions.filter((words) => words.length === 3) };
}

const bits = (count, word) => BigInt.asUintN(count, Number.isFinite(Number(word)) ? BigInt(Math.trunc(word)) : 0n);

function btlogOf(text) {
  const { xml, start, transitions } = partsOf(text);
  const whole = (bytes, word) => {
    const buffer = Buffer.alloc(8);
    buffer.writeBigUInt64LE(bits(8 * bytes, word));
    return buffer.toString('latin1', 0, bytes);
  };
  const records = transitions.map(([time, uid, status]) => whole(6, time) + whole(2, uid) + whole(1, status));
  return `${MAGIC}\x01${whole(4, xml.length)}${xml}${whole(8, start)}${records.join('')}`;
}

function writeDb3(file, text) {
  const { xml, start, date = null, transitions } = partsOf(text);
  const cell = (word) => (word === 'null' ? null : Number.isNaN(Number(word)) ? word : Number(word));
  const log = new Database(file);
  log.exec(`PRAGMA synchronous = OFF; BEGIN; CREATE TABLE Definitions (session_id, date, xml_tree);
    CREATE TABLE Transitions (timestamp INTEGER, session_id, node_uid INTEGER, duration, state INTEGER, extra_data)`);
  log.prepare('INSERT INTO Definitions VALUES (1, ?, ?)').run([date, xml]);
  const insert = log.prepare("INSERT INTO Transitions VALUES (?, 1, ?, 0, ?, '')");
  for (const [time, uid, status] of transitions)
    insert.run([typeof cell(time) === 'number' ? Number(start) + cell(time) : cell(time), cell(uid), cell(status)]);
  log.exec('COMMIT');
  log.close();
}

/** What was imported must also be fit to list, count and export. */
const importing = (write) => (text) =>
  inScratchFolder({}, (path) => {
    write(path('log'), text);
    const store = openStore(path('store.db'));
    try {
      const runs = importLog(store, path('log')).map(({ id }) => store.history.get(id));
      for (const run of runs) {
        for (const format of EXPORT_FORMATS) exportRun(run, format);
        new Date(run.startedAt).toISOString();
        new Date(run.endedAt).toISOString();
      }
      store.history.statistics();
      store.history.stepStatistics();
      return runs.map(({ status, reason }) => `${status} ${reason}`).join();
    } finally {
      store.close();
    }
  });

export const logTargets = {
  btlog: {
    hasLines: false,
    trialsInTest: 8,
    samples: [LOG, btlogOf(LOG)],
    run: importing((file, text) => writeFileSync(file, text.startsWith('BTCPP') ? text : btlogOf(text), 'latin1')),
  },
  db3: { hasLines: false, trialsInTest: 8, samples: [LOG], run: importing(writeDb3) },
};
