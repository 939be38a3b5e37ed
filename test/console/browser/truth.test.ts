// What the page shows is true, and every state has a way on.
import { expect, test } from 'vitest';
import { missionOf } from '../../run-tree.js';
import { served, TOKEN } from '../served.js';
import { nap, restartable } from './hosts.js';
import { eventually, useBrowser } from './page.js';

const open = useBrowser();

test('a replay has exact numbers, the node at fault, and the blackboard and the map as they were', async () => {
  const { host, url } = await served();
  const missionPlan = missionOf(`<Sequence><Script name="first" code="gap := 0.004; w := 0.125"/>
    <NavigateToPose name="drive" goal="0.8;0;0"/><Script code="w := 7"/><Script name="wrong" code="x := nope + 1"/></Sequence>`);
  await host.executor().submit({ missionPlan, name: 'errand', blackboard: { list: [{ deep: 42 }] } }).result;
  const { page, named, field, press, sees, node } = await open(`${url}/#/history`);
  const shown = (key: string) => page.locator(`.values dt:text-is("${key}") + dd`);
  await field('Status').selectOption('FAILED');
  await named('link', 'errand').click();
  await node('wrong, FAILURE');
  await page.locator('.details .banner', { hasText: 'nope' }).waitFor();
  await named('img', /robot is at 0\.[5-9]/).waitFor();
  expect([await shown('gap').textContent(), await shown('w').textContent()]).toEqual(['0.004', '7']);
  await shown('list').click();
  await sees('"deep": 42');

  await page.getByRole('slider').press('Home');
  await node('wrong, IDLE');
  await named('img', /robot is at 0(\.0\d)?, 0/).waitFor();
  await press('Next event');
  await eventually(() => shown('w').textContent()).toBe('0.125');
  await page.goBack();
  expect(await field('Status').inputValue()).toBe('FAILED');
});

test('a pause, a wait for a robot, an ended route and the end of a replayed mission all show', async () => {
  const { host, url } = await served({ executor: { concurrency: 2 } });
  const locked = (name: string, leaf: string) => ({
    id: name,
    name,
    missionPlan: missionOf(`<Lock resource="robot">${leaf}</Lock>`),
  });
  host.executor().submit(locked('patrol', '<NavigateToPose name="drive" goal="900;0;0"/>'));
  const { page, named, press, sees, node } = await open(url);
  await page.locator('.goal').waitFor({ state: 'attached' });
  await press('Pause');
  await page.locator('.node.paused[aria-label^=drive]').waitFor();
  host
    .executor()
    .submit({ ...locked('deliver', '<Sleep name="load" msec="600000"/>'), blackboard: { list: [{ deep: 42 }] } });
  await named('link', /deliver/).click();
  await sees('waits for robot, which another mission has');
  await page.getByText('[{…}]').click();
  await sees('"deep": 42');
  await host.executor().commands.cancel('patrol');
  await node('load, RUNNING');
  expect(await page.locator('.goal, .course').count()).toBe(0);

  await page.goto(`${url}/#/history/deliver`);
  await named('link', 'Watch it live').waitFor();
  await host.executor().commands.cancel('deliver');
  await sees(/^Canceled$/);
});

test('History and the Editor recover when the host comes back', async () => {
  const { host, url, restart } = await restartable();
  await host.executor().submit({ name: 'earlier', missionPlan: missionOf('<AlwaysSuccess/>') }).result;
  const { field, named, sees, go } = await open(url);
  await sees(/^Connected$/);
  await restart(async () => {
    await go('Editor');
    await field('Mission XML').fill(missionOf('<NavigateToPose gaol="1;0;0"/>'));
    await sees('Not checked');
  }).then(() => sees('Did you mean "goal"?'));
  await restart(async () => {
    await go('History');
    await sees('The host does not answer.');
  });
  await named('link', 'earlier').waitFor();
});

test('after a restart Live points to what waits, each has a way on, and the timeline goes on', async () => {
  const { host, url, restart } = await restartable();
  const missionPlan = missionOf(
    '<Sequence><Work name="load" takes="50"/><Confirm name="ask" question="Clear?"/></Sequence>',
  );
  host.executor().submit({ id: 'deliver', name: 'deliver', missionPlan });
  await host.executor().submit(nap('next')).accepted;
  const { page, named, press, sees, node } = await open(url);
  await sees('Clear?');
  await restart();
  await sees('It was at the question "Clear?"');
  await named('link', 'Replay').click();
  await press('Resume');
  await named('link', 'Watch it live').click();
  await named('link', 'Answer').waitFor();
  await page.locator('.gantt text', { hasText: 'load' }).waitFor();
  await press('Cancel');
  await named('link', /next/).click();
  await sees('It was queued when the host ended.');
  await press('Run');
  await node('next, RUNNING');
});

test('a link signs in a tab that shows the prompt, and a wrong one says so', async () => {
  const { url } = await served({ token: TOKEN });
  const { page, field, sees } = await open(url);
  await field('Token').waitFor();
  await page.goto(`${url}/#token=wrong`);
  await sees('The host does not know this token.');
  await page.goto(`${url}/#token=${TOKEN}`);
  await sees(/^Connected$/);
  expect(page.url()).toBe(`${url}/`);
});
