// A control acts on what the person saw.
import { recoveryOf } from 'missiontree/recovery';
import { expect, test } from 'vitest';
import { missionOf } from '../../run-tree.js';
import { served } from '../served.js';
import { nap, restartable } from './hosts.js';
import { eventually, useBrowser } from './page.js';

const open = useBrowser();
const statuses = (host) => Object.fromEntries(host.executor().missions.map(({ name, status }) => [name, status]));

/** Two clicks at one place, so far apart that the page has changed between them and the browser counts them singly. */
async function clickTwice(page, button, between: () => Promise<unknown>) {
  await button.click({ trial: true });
  const { x, y } = await button.boundingBox();
  await page.mouse.move(x + 8, y + 8);
  // The page's own clock stands, so that a slow machine cannot stretch the gap.
  await page.clock.pauseAt((await page.evaluate('Date.now()')) + 2000);
  await page.mouse.click(x + 8, y + 8);
  await between();
  await page.mouse.click(x + 8, y + 8);
  await page.clock.resume();
}

test('with two missions, the page moves on to the new one, and Pause then Cancel stops the one on view', async () => {
  const { host, url } = await served({ executor: { concurrency: 3 } });
  host.executor().submit(nap('deliver'));
  const { press, node, sees, named } = await open(url);
  await node('deliver, RUNNING');
  host.executor().submit(nap('patrol'));
  await node('patrol, RUNNING');
  await press('Pause');
  await sees('Nothing new starts');
  host.executor().submit(nap('third'));
  await named('link', /third/).waitFor();
  await named('button', 'Cancel').dblclick();
  await node('patrol, HALTED');
  expect(statuses(host)).toEqual({ deliver: 'RUNNING', third: 'RUNNING' });
  await press('Follow the newest');
  await node('third, RUNNING');
});

test('a double click on Pause does not resume, and one on Yes answers one question', async () => {
  const { host, url } = await served({ executor: { concurrency: 2 } });
  const { inbox } = recoveryOf(host.executor());
  host.executor().submit({ name: 'patrol', missionPlan: missionOf('<Work name="pour" takes="600000"/>') });
  const { page, named, sees, go } = await open('about:blank');
  await page.clock.install();
  await page.goto(url);
  await clickTwice(page, named('button', 'Pause'), () => named('button', 'Resume').waitFor());
  await named('button', 'Resume').click({ trial: true });
  expect(statuses(host)).toEqual({ patrol: 'PAUSED' });
  await sees('a pause cannot stop it: pour');

  const asks = (...questions) =>
    missionOf(`<Sequence>${questions.map((text) => `<Confirm question="${text}"/>`).join('')}</Sequence>`);
  await host.executor().missions[0].cancel();
  host.executor().submit({ missionPlan: asks('First?', 'Second?') });
  host.executor().submit({ missionPlan: asks('Other?') });
  await go('Inbox');
  await sees('Other?');
  await clickTwice(page, named('button', 'Yes'), () => sees('Second?'));
  await named('button', 'Yes').click({ trial: true });
  expect(inbox.list().map(({ text }) => text)).toEqual(['Other?', 'Second?']);
});

test('a double click on Run now is one run, and a waiting run can be canceled by itself', async () => {
  const { host, url } = await served();
  host.store.library.save('round', nap('round').missionPlan);
  host.scheduler.create({ name: 'rounds', missions: ['round'], when: { mode: 'event', event: 'go' } });
  const { page, named, press, sees } = await open(`${url}/#/schedules`);
  await named('button', 'Run now').dblclick();
  await sees('Running');
  await press('Run now');
  await page
    .getByRole('row', { name: /Waiting/ })
    .getByRole('button', { name: 'Cancel' })
    .click();
  await eventually(() => host.scheduler.runs().map(({ status }) => status)).toEqual(['CANCELED', 'RUNNING']);
});

test('an address shows its own mission or says that it is gone, and Discard asks first', async () => {
  const { host, url, restart } = await restartable({ executor: { concurrency: 2 } });
  await host.executor().submit({ id: 'old', name: 'old', missionPlan: missionOf('<AlwaysSuccess/>') }).result;
  host.executor().submit(nap('cut'));
  const { page, person, named, press, sees, node } = await open(url);
  await node('cut, RUNNING');
  const { host: second } = await restart();
  second.executor().submit(nap('other'));
  await page.goto(`${url}/#/live/old`);
  await named('heading', 'old').waitFor();
  expect(await named('button', 'Cancel').count()).toBe(0);
  await page.goto(`${url}/#/live/never`);
  await sees('This mission is gone');

  await page.goto(`${url}/#/live/cut`);
  person.agrees = false;
  await press('Discard');
  expect([person.asked, second.store.history.find('cut').status]).toEqual([
    [expect.stringContaining('"cut"')],
    'INTERRUPTED',
  ]);
  person.agrees = true;
  await press('Discard');
  await eventually(() => second.store.history.find('cut').status).toBe('CANCELED');
});

test("the debugger's panel follows a step, and can be let go", async () => {
  const { api, url } = await served();
  const missionPlan = missionOf('<Sequence><Work name="a" takes="1"/><Work name="b"/><Work name="c"/></Sequence>');
  await api('POST /api/missions', { missionPlan, debug: true });
  const { page, press, choose } = await open(url);
  const panel = (name: string) => page.locator('.node-heading b', { hasText: name }).waitFor();
  await choose('a');
  await press('Step');
  await panel('b');
  await choose('c');
  await panel('c');
  await press('Let go of the node');
  await panel('b');
});

test('each answer to a request says what follows, and only possible ones are offered', async () => {
  const { host, url } = await served();
  const missionPlan = missionOf(`<Sequence><AskText question="Order?" answer="{order}"/>
    <Assisted><Sequence name="take"><Work name="grasp" takes="1" jams="true"/><Work name="lift"/></Sequence></Assisted></Sequence>`);
  const { result } = host.executor().submit({ missionPlan });
  const { person, named, field, press, sees } = await open(`${url}/#/inbox`);
  await field('Answer').fill('  ');
  expect(await named('button', 'Send').getAttribute('disabled')).toBe('');
  await field('Answer').fill('A3');
  await press('Send');
  await sees('"grasp" runs again at once.');
  await sees('"lift" starts at once.');
  await sees('may move the robot again');
  expect(await named('button', 'Go back a step').count()).toBe(0);
  await press('Try again');
  await sees('ask: try again');
  person.agrees = false;
  await press('Give up');
  expect(person.asked).toEqual([expect.stringContaining('"take" fails')]);
  await press('Cancel the mission');
  expect(await result).toMatchObject({ status: 'CANCELED', blackboard: { order: 'A3' } });
});
