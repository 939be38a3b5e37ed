// How the CPU time of reading and checking grows with a mission, and how soon one past a limit is refused.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { checkFiles } from '../../dist/host/index.js';
import { checkMission } from '../../dist/index.js';

export const onRequest = true;

const times = (count, make) => Array.from({ length: count }, (_, i) => make(i)).join('\n');
const tree = (id, body) => `<BehaviorTree ID="${id}">${body}</BehaviorTree>`;
const mission = (body, rest = '') =>
  `<root BTCPP_format="4" main_tree_to_execute="Main">${tree('Main', `<Sequence>${body}</Sequence>`)}${rest}</root>`;

const MODELS = `<TreeNodesModel>
  <Action ID="Find"><output_port name="found" type="Box"/></Action>
  <Action ID="Pick"><input_port name="box" type="Box"/><input_port name="force" type="double"/></Action>
  <Condition ID="IsFree"/>
</TreeNodesModel>`;

/** Ten nodes. */
const job = (i) => `<Sequence name="job ${i}">
  <Script code="tries_${i} := 0"/> <Find found="{box_${i}}"/>
  <Fallback><IsFree/><Sleep msec="100"/></Fallback>
  <RetryUntilSuccessful num_attempts="3"><Timeout msec="900">
    <Pick box="{box_${i}}" force="2.5" _onFailure="tries_${i} += 1"/>
  </Timeout></RetryUntilSuccessful>
  <Log message="{tries_${i}}"/>
</Sequence>`;

const SHAPES = {
  'one tree': (nodes) => mission(times(nodes / 10, job), MODELS),
  'many subtrees': (nodes) =>
    mission(
      times(nodes / 10, (i) => `<SubTree ID="Job${i}" _autoremap="true"/>`),
      times(nodes / 10, (i) => tree(`Job${i}`, job(i))) + MODELS,
    ),
  'a mistake on every line': (nodes) =>
    mission(times(nodes / 4, (i) => `<Odd${i}/>\n<Sleep msec="{k${i}}"/>\n<Sleep mces="1"/>\n<SubTree ID="No${i}"/>`)),
};

const PAST_LIMITS = {
  size: () => ({ 'm.xml': mission(' '.repeat(33_000_000)) }),
  elements: () => ({ 'm.xml': mission('<A/>'.repeat(1_000_001)) }),
  depth: () => ({ 'm.xml': mission('<Inverter>'.repeat(1_000_000)) }),
  includes: () => ({ 'm.xml': mission('<A/>', '<include path="a.xml"/>'.repeat(1001)), 'a.xml': '<root/>' }),
  expansion: () => ({
    'm.xml': mission(
      '<SubTree ID="T0"/>',
      times(99, (i) => tree(`T${i}`, `<Sequence>${`<SubTree ID="T${i + 1}"/>`.repeat(9)}</Sequence>`)) +
        tree('T99', '<AlwaysSuccess/>'),
    ),
  }),
};

async function cpuMs(work) {
  globalThis.gc?.();
  const start = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1000;
}

async function refusal(files) {
  const folder = mkdtempSync(join(tmpdir(), 'missiontree-'));
  try {
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
    let code;
    const ms = await cpuMs(async () => {
      [{ code }] = (await checkFiles([join(folder, 'm.xml')])).diagnostics;
    });
    return { code, ms };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export async function measure() {
  const growth = {};
  for (const [name, make] of Object.entries(SHAPES)) {
    const [small, large] = [make(10_000), make(100_000)];
    // Ten small missions are timed together, so that both sizes pay for as much garbage.
    const runs = { small: [], large: [] };
    for (let run = 0; run < 3; run++) {
      runs.small.push((await cpuMs(() => times(10, () => checkMission(small).length))) / 10);
      runs.large.push(await cpuMs(() => checkMission(large)));
    }
    const [smallMs, largeMs] = [Math.min(...runs.small), Math.min(...runs.large)];
    growth[name] = { smallMs, largeMs, ratio: largeMs / smallMs };
  }
  const refusals = {};
  for (const [name, make] of Object.entries(PAST_LIMITS)) refusals[name] = await refusal(make());
  return { growth, refusals };
}

export function report({ growth, refusals }) {
  for (const [name, { smallMs, largeMs, ratio }] of Object.entries(growth)) {
    const figures = `10,000 nodes ${smallMs.toFixed(0)} ms, 100,000 nodes ${largeMs.toFixed(0)} ms`;
    console.log(`${name.padEnd(24)} ${figures}: ${ratio.toFixed(1)} times as long`);
  }
  for (const [name, { code, ms }] of Object.entries(refusals)) {
    console.log(`past the limit of ${name.padEnd(10)} ${code} after ${ms.toFixed(0)} ms`);
  }
}
