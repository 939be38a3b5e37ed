// The four trees that the engine is timed on, their leaves, and the same trees on BehaviorTree.CPP.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { condition, input, output, parseMission, polledAction, syncAction } from 'missiontree';

export const nodes = [
  condition('Yes', { test: () => true }),
  condition('No', { test: () => false }),
  polledAction('Busy', { poll: () => 'RUNNING' }),
  syncAction('AddOne', {
    ports: { in: input.number(), out: output.number() },
    run(inputs, { outputs }) {
      outputs.out = inputs.in + 1;
    },
  }),
];

export const blackboard = Object.fromEntries(Array.from({ length: 10 }, (_, i) => [`k${i}`, 0]));

export function tickTrees() {
  const folder = join(process.env.MISSIONTREE_CORPUS ?? '../shared', 'bench');
  if (!existsSync(folder)) {
    console.error(`There are no trees at ${folder}. Set MISSIONTREE_CORPUS to the folder that holds bench/.`);
    return [];
  }
  return ['sweep', 'guards', 'ports', 'scripts'].map((name) => {
    const file = join(folder, `${name}.xml`);
    const xml = readFileSync(file, 'utf8');
    return { name, file, xml, definition: parseMission(xml) };
  });
}

/** BTCPP_TICK names a program that takes a tree's file and prints `{"tick": ns, "load": ns}` for BehaviorTree.CPP. */
export function onReference(file) {
  const program = process.env.BTCPP_TICK;
  return program ? JSON.parse(execFileSync(program, [file])) : undefined;
}

export function cpuNanoseconds() {
  const { user, system } = process.cpuUsage();
  return (user + system) * 1000;
}

/** CPU time of one call: the best of 30 rounds of about 15 ms, after a warm-up. */
export function timeOf(work) {
  const round = (calls) => {
    const start = cpuNanoseconds();
    for (let i = 0; i < calls; i++) work();
    return (cpuNanoseconds() - start) / calls;
  };
  let calls = 10;
  while (round(calls) * calls < 12e6) calls *= 2;
  for (let i = 0; i < 10; i++) round(calls);
  return Math.round(Math.min(...Array.from({ length: 30 }, () => round(calls))));
}
