// CPU time and memory of proofs: BehaVerify's "checklist" and, if MISSIONTREE_CORPUS is set, Nav2's default trees.
import { join } from 'node:path';
import { navigation, simulatedBase } from '../../dist/navigation/index.js';
import { readMission, verify } from '../../dist/testing.js';

const missionOf = (root) => `<root BTCPP_format="4"><BehaviorTree ID="Main">${root}</BehaviorTree></root>`;

function checklist(size) {
  const items = Array.from(
    { length: size },
    (_, i) => `<Fallback><IsDone name="done${i}"/><Do name="do${i}"/></Fallback>`,
  );
  const last = size - 1;
  const expect = [
    `do${last} starts after done${last} has failed`,
    'the mission always ends',
    'the mission can succeed',
  ];
  return [missionOf(`<Sequence>${items.join('')}</Sequence>`), { scenario: { expect } }];
}

const NAV2_TREES = Object.entries({
  jazzy: 'trees/ros-navigation__navigation2/jazzy__',
  lyrical: 'nav2/lyrical/',
}).flatMap(([release, prefix]) =>
  ['to_pose', 'through_poses'].map((kind) => [
    `${release} ${kind}`,
    `${prefix}navigate_${kind}_w_replanning_and_recovery.xml`,
  ]),
);

const NAV2 = {
  plugins: () => [navigation({ robots: { r1: simulatedBase() } })],
  blackboard: { goal: '3;1;0', goals: ['1;0;0', '3;1;0'] },
  scenario: { expect: ['Spin and FollowPath never run together', 'the mission always ends'] },
};

async function timed(source, options) {
  const before = process.cpuUsage();
  const { complete, states, verdicts } = await verify(source, options);
  const { user, system } = process.cpuUsage(before);
  const outcomes = [...new Set(verdicts.map(({ outcome }) => outcome))].join(', ');
  return {
    complete,
    states,
    outcomes,
    seconds: (user + system) / 1e6,
    megabytes: process.resourceUsage().maxRSS / 1024,
  };
}

/** With `--limit` it also runs a search up to the default limit of states, for the memory that takes. */
export async function measure(args = []) {
  const figures = { 'checklist of 100': await timed(...checklist(100)) };
  const corpus = process.env.MISSIONTREE_CORPUS;
  for (const [name, file] of corpus ? NAV2_TREES : []) {
    figures[name] = await timed(await readMission(join(corpus, 'corpus', file)), NAV2);
  }
  figures['checklist of 1,000'] = await timed(...checklist(1000));
  if (!args.includes('--limit')) return figures;
  const counting = '<Repeat num_cycles="-1"><Sequence><Work/><Script code="laps += 1"/></Sequence></Repeat>';
  figures['up to the default limit'] = await timed(missionOf(counting), { blackboard: { laps: 0 } });
  return figures;
}

export function report(figures) {
  console.log('Proofs: CPU time, and the most memory that the process has had so far');
  for (const [name, { complete, states, outcomes, seconds, megabytes }] of Object.entries(figures)) {
    const extent = `${states} states${complete ? '' : ', not complete'}`;
    console.log(
      `${name.padEnd(24)} ${seconds.toFixed(2).padStart(6)} s ${megabytes.toFixed(0).padStart(5)} MB  ${extent}: ${outcomes}`,
    );
  }
}
