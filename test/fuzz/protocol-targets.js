// What other programs say to an executor. An input has one message a line.
import { Monitor } from '../../src/groot2/monitor.ts';
import { createExecutor, VirtualClock } from '../../src/index.ts';
import { loadLeaves } from '../../src/leaves/index.ts';
import { inScratchFolder } from './scratch.js';

const LEVELS = ['debug', 'info', 'warning', 'error'];
const missionOf = (root, more = '') =>
  `<root BTCPP_format="4" main_tree_to_execute="T"><BehaviorTree ID="T">${root}</BehaviorTree>${more}</root>`;

/** A stand-in for a child. It says the next line of its script to all that needs an answer, and ends with the script. */
const CHILD = `#!/bin/sh
exec 6< "$0.says"
say() { IFS= read -r line <&6 || exit; printf '%s\\n' "$line" >&4; }
say
while read -r request <&3; do
  case "$request" in '{"op":"create"'* | '{"op":"end"'* | '{"op":"keep"'*) echo '{}' >&4 ;; *) say ;; esac
done
`;

const NODES = [
  '{"type":"Ask","kind":"condition","ports":[{"name":"at","type":"Point","converts":true}]}',
  '{"type":"Act","kind":"polled","claims":["arm/{side}"],"graceMs":50,"ports":[{"name":"side","choices":["l","r"],"default":"l"},{"name":"out","direction":"output","defaultValue":null}]}',
  '{"type":"Both","kind":"control","repeatable":true}',
];
const REPLIES = `{"value":{"x":1}}
{"tick":0}
{"status":"SUCCESS","logs":[["info","yes"]],"printed":true}
{"tick":1,"reset":[0]}
{"status":"SUCCESS","progress":{"n":{"$number":"NaN"}},"writes":{"out":[{"$integer":"12"},{"$handle":1,"type":"Cloud"}]}}
{"status":"FAILURE","reset":[0,1]}
{"error":{"code":"stuck","message":"It is stuck.","place":"a.py:3","details":{"n":1}}}
{}
`;

const leaves = {
  hasLines: false,
  trialsInTest: 8,
  samples: ['', ',"enums":{"RED":1},"blackboard":{"n":{"$integer":"3"}}'].map(
    (more) => `{"protocol":1,"nodes":[${NODES}]${more}}\n${REPLIES}`,
  ),
  run: (text) =>
    inScratchFolder({ child: CHILD, 'child.says': text }, async (path) => {
      const plugin = await loadLeaves(path('child'));
      const logs = [];
      const executor = await createExecutor({ plugins: [plugin], graceMs: 100 });
      // The child's process does not keep ours alive.
      const alive = setInterval(() => {}, 1000);
      try {
        const root = '<Fallback><Both><Ask at="1;2"/><Act out="{out}"/></Both><Act/></Fallback>';
        const mission = executor.on('log', (event) => logs.push(event)).start(missionOf(root));
        const { reason } = await mission.result;
        const odd = logs.find(({ level, message }) => !LEVELS.includes(level) || typeof message !== 'string');
        if (odd) throw new Error(`The log was given ${odd.level} and ${odd.message}.`);
        return reason?.replaceAll(path(''), '');
      } finally {
        await executor.close();
        clearInterval(alive);
      }
    }),
};

const hook = (uid, mode) =>
  `{"uid":${uid},"position":${mode},"enabled":true,"mode":${mode},"once":false,"desired_status":"FAILURE"}`;

/** A line is the letter of a request, and its text. Time passes between two. */
const groot2 = {
  hasLines: false,
  samples: [
    'T\nS\nB T;Inner::4\nr start\nS\nt\nr stop\nD',
    `I ${hook(3, 0)}\nS\nD\nU {"uid":3,"position":0,"desired_status":"SUCCESS","remove_when_done":true}\nI [${hook(5, 1)},${hook(2, 0)}]\nR {"uid":5,"position":1}\nX\nA`,
  ],
  async run(text) {
    const clock = new VirtualClock();
    const executor = (await createExecutor({ clock })).on('log', () => {});
    const monitor = new Monitor(executor, { control: true, publish() {} });
    const mission = executor.start(
      missionOf(
        '<Repeat num_cycles="20"><Sequence><Sleep msec="5"/><SubTree ID="Inner" n="{n}"/></Sequence></Repeat>',
        '<BehaviorTree ID="Inner"><Script code="n := 1"/></BehaviorTree>',
      ),
    );
    const errors = [];
    for (const line of text.split('\n', 100)) {
      const header = Buffer.from(`\x02${line.split(' ', 1)[0]}0000`, 'latin1');
      const [first, answer] = monitor.answer([header, ...(line.length > 2 ? [Buffer.from(line.slice(2))] : [])]);
      if (first === 'error') errors.push(answer);
      await clock.sleep(3);
    }
    // Whatever a client has asked for, the mission goes on when it has left.
    monitor.close();
    await clock.sleep(1000);
    if (mission.status === 'PAUSED' || mission.status === 'RUNNING') throw new Error(`It is still ${mission.status}.`);
    return [...new Set(errors), (await mission.result).reason].join();
  },
};

export const protocolTargets = { leaves, groot2 };
