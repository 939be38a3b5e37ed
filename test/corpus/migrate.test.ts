import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { migrateMission, parseMission } from 'missiontree';
import { missionFiles } from 'missiontree/host';
import { rehearse } from 'missiontree/testing';
import { expect, test } from 'vitest';
import { parseElements } from '../../src/xml/parse-elements.js';
import { treeFiles, treesFolder, wrongFiles } from './tree-files.js';

const commentsOf = (element) => [element.comments, element.children.map(commentsOf)].flat(Infinity);
const scenario = { leaves: { '*': { failureRate: 0.25, takes: ['50ms', '500ms'] } } };
/** One file has `<inverter>`, which a rehearsal refuses as a slip unless it has a model. */
const models = ['<root><TreeNodesModel><Decorator ID="inverter"/></TreeNodesModel></root>'];

async function traceOf(definition, options) {
  const { status, timeline, blackboard } = await rehearse(definition, {
    scenario,
    models,
    timeLimitMs: 8000,
    maxSteps: 400,
    ...options,
  });
  return {
    status,
    blackboard,
    events: timeline.map(({ elapsedMs, event, node }) => `${elapsedMs} ${event} ${node?.path}`),
  };
}

test('every migrated file is version 4, keeps its comments, and rehearses as before under 20 seeds', async () => {
  const counts = { files: 0, trees: 0, events: 0 };
  for (const name of treeFiles.filter((name) => wrongFiles[name]?.code !== 'child-count')) {
    const options = { file: join(treesFolder, name), files: missionFiles() };
    const original = readFileSync(options.file, 'utf8');
    const { xml } = migrateMission(original, options);
    expect(xml, name).toMatch(/<root\s[^>]*BTCPP_format="4"/);
    expect(commentsOf(parseElements(xml, name)), name).toEqual(commentsOf(parseElements(original, name)));
    expect(migrateMission(xml, options).xml, name).toBe(xml);
    if (xml === original.replaceAll('\r\n', '\n') || name in wrongFiles) continue;

    const [before, after] = [original, xml].map((text) => parseMission(text, options));
    if (before.trees.length > 0) counts.files++;
    for (const tree of before.mainTree ? [before.mainTree] : before.trees.map(({ id }) => id)) {
      counts.trees++;
      for (let seed = 1; seed <= 20; seed++) {
        const trace = await traceOf(before, { tree, seed });
        expect(await traceOf(after, { tree, seed }), `${name}, seed ${seed}`).toEqual(trace);
        counts.events += trace.events.length;
      }
    }
  }
  console.log(`${counts.files} files with trees changed; ${counts.events} events of ${counts.trees} trees compared`);
  expect(counts.files).toBeGreaterThan(40);
  expect(counts.events / counts.trees / 20).toBeGreaterThan(10);
});
