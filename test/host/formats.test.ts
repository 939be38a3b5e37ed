import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { VirtualClock } from 'missiontree';
import { openHost, readHostFile } from 'missiontree/host';
import { expect, onTestFinished, test } from 'vitest';
import { hostJsonSchema } from '../../src/host/host-file.js';
import { folderWith } from '../cli-process.js';

/** Never change the files of this folder: they stand for what users have written. */
function sample() {
  const folder = folderWith();
  cpSync('test/host/fixtures/format-1', folder, { recursive: true });
  return folder;
}

async function open(folder) {
  const host = await openHost(await readHostFile(join(folder, 'missiontree.yaml')), { clock: new VirtualClock() });
  onTestFinished(() => host.close());
  return host;
}

test('a host file, an arms file and locations of version 1 open, and mean what they say', async () => {
  const folder = sample();
  const host = await open(folder);
  const [{ base, executor }, spare] = host.executors;
  expect([base.pose().position.x, base.battery().level, spare.name]).toEqual([1, 0.5, 'spare']);
  expect(host.scheduler.get('night').missions).toEqual(['round']);
  expect(await executor.submit({ tree: 'round' }).result).toMatchObject({ status: 'SUCCEEDED' });
  const { x, y } = base.pose().position;
  expect(Math.hypot(x - 3, y - 2)).toBeLessThan(0.3);
  expect(readFileSync(join(folder, 'logs/floor.log'), 'utf8')).toContain('SUCCEEDED');
});

test('the schema for editors has each key of that host file', async () => {
  const settings = await readHostFile(join(sample(), 'missiontree.yaml'));
  const { properties } = hostJsonSchema();
  const [executor] = properties.executors.additionalProperties.anyOf;
  expect(Object.keys(properties)).toEqual(expect.arrayContaining(Object.keys(settings)));
  expect(Object.keys(executor.properties)).toEqual(expect.arrayContaining(Object.keys(settings.executors.floor)));
});

test.each(['missiontree.yaml', 'arms.yaml', 'locations.yaml', 'recovery.yaml'])(
  'a newer %s gets one error, whatever its other keys are',
  async (name) => {
    const folder = sample();
    writeFileSync(join(folder, name), 'hovercraft: {eels: full}\nversion: 2\n');
    await expect(open(folder)).rejects.toMatchObject({
      diagnostics: [{ file: join(folder, name), line: 2, code: 'newer-format' }],
    });
  },
);

test.each([
  ['executors: {a: {problem: p.pddl}}', 'need a "domain"'],
  ['executors: {a: {domain: d, plansys2: true}, b: {domain: d, plansys2: true}}', 'to one executor only'],
  ['rota: {file: r.yaml, zone: Europe/Berlim}', 'Europe/Berlin'],
  ['version: 0', 'version'],
])('%s is refused with its line', async (text, message) => {
  const file = join(folderWith({ 'h.yaml': `\n${text}` }), 'h.yaml');
  await expect(readHostFile(file)).rejects.toThrow(new RegExp(`h.yaml:2:.*${message}`));
});

test('a start that is no location is told by its key', async () => {
  await expect(openHost({ executors: { hall: { robots: { r1: { start: 'dokc' } } } } })).rejects.toThrow(
    /^robots.r1.start.* bad-pose/,
  );
});
