// Nothing that was typed or saved is lost unasked.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith } from '../../cli-process.js';
import { missionOf } from '../../run-tree.js';
import { served } from '../served.js';
import { restartable } from './hosts.js';
import { eventually, useBrowser } from './page.js';

const open = useBrowser();
const saying = (word: string) => missionOf(`<Log message="${word}"/>`);
const ON_EVENT = { mode: 'event', event: 'go' };

test('what came from a file stays edited, or deleted, over a restart; a delete that cannot hold says why', async () => {
  const schedules = ['kept', 'dropped'].map((name) => ({ name, missions: ['patrol'], when: ON_EVENT }));
  const folder = folderWith({ 'missions/patrol.xml': saying('file'), 'schedules.yaml': JSON.stringify({ schedules }) });
  const { url, restart } = await restartable({
    settings: { missions: [join(folder, 'missions')], schedules: join(folder, 'schedules.yaml') },
  });
  const { page, field, press, sees, go, xml } = await open(`${url}/#/editor/patrol`);
  await sees('From patrol.xml');
  await field('Mission XML').fill(saying('edited'));
  await press('Save');
  await sees(/^Saved$/);
  await press('Delete');
  await page.getByRole('alert').getByText('The schedule "kept" runs').waitFor();
  await go('Schedules');
  await page
    .getByRole('row', { name: /dropped/ })
    .getByRole('button', { name: 'Delete' })
    .click();
  await page.getByRole('row', { name: /dropped/ }).waitFor({ state: 'detached' });
  await press('New schedule');
  await field('Name').fill('later');
  await page.getByLabel('When').selectOption('transient');
  await field('Delay').fill('90');
  await press('Save');
  await sees('Once, after 90 minutes');

  const { host } = await restart();
  expect(host.scheduler.list().map(({ name }) => name)).toEqual(['kept', 'later']);
  await page.goto(`${url}/#/editor/patrol`);
  await eventually(xml).toBe(saying('edited'));
});

test('a save from a stale reading shows both texts, and changes nothing until one is chosen', async () => {
  const { host, url } = await served();
  const { library } = host.store;
  library.save('errand', saying('first'));
  const { page, named, field, press, sees, xml } = await open(`${url}/#/editor/errand`);
  await sees(/^Saved$/);
  library.save('errand', saying('second'));
  await eventually(xml).toBe(saying('second'));

  await field('Mission XML').fill(saying('mine'));
  await sees('Not saved');
  library.save('errand', saying('theirs'));
  await press('Save');
  expect([await named('region', 'Mine').textContent(), await named('region', 'Saved').textContent()]).toEqual([
    expect.stringContaining('mine'),
    expect.stringContaining('theirs'),
  ]);
  expect(library.get('errand').xml).toBe(saying('theirs'));
  await press('Take the saved one');
  await eventually(xml).toBe(saying('theirs'));
  await press('Undo');
  await press('Save');
  await eventually(() => library.get('errand').xml).toBe(saying('mine'));

  const { id } = host.scheduler.create({
    name: 'round',
    missions: ['errand'],
    when: ON_EVENT,
    inputs: { laps: [1, 2] },
  });
  await page.goto(`${url}/#/schedules`);
  await press('Edit');
  await field('Event').fill('mine');
  host.scheduler.update(id, { when: { mode: 'event', event: 'theirs' } });
  await press('Save');
  await named('row', 'When On the event mine On the event theirs').waitFor();
  await press('Save');
  expect(host.scheduler.get(id).when.event).toBe('theirs');
  await page.getByLabel('Save mine over it').check();
  await press('Save');
  await eventually(() => host.scheduler.get(id)).toMatchObject({ when: { event: 'mine' }, inputs: { laps: [1, 2] } });
});

test('a draft outlasts a change of page and a reload, and never outlives its mission; a new name is a rename', async () => {
  const { host, url } = await served();
  const { library } = host.store;
  library.save('x', saying('old'));
  const { page, person, named, field, press, sees, go, xml } = await open(`${url}/#/editor/x`);
  await field('Mission XML').fill(saying('saved'));
  await press('Save');
  await sees(/^Saved$/);
  await named('link', 'New mission').click();
  await eventually(xml).toContain('greet');
  await field('Name').fill('x');
  await go('Inbox');
  await go('Editor');
  await page.reload();
  expect([await field('Name').inputValue(), person.asked]).toEqual(['x', ['beforeunload']]);

  await named('link', 'x').click();
  await eventually(xml).toBe(saying('saved'));
  await field('Mission XML').fill(saying('draft'));
  await named('link', 'x Not saved').waitFor();
  await press('Delete');
  await eventually(xml).toContain('greet');
  await field('Mission XML').fill(saying('new'));
  await press('Save');
  await sees(/^Saved$/);
  expect([await xml(), library.get('x').xml]).toEqual([saying('new'), saying('new')]);

  host.scheduler.create({ name: 'round', missions: ['x'], when: ON_EVENT });
  await field('Name').fill('y');
  await sees('Not saved');
  await press('Save');
  await page.waitForURL(/editor\/y$/);
  expect([library.list().map(({ name }) => name), host.scheduler.get('round').missions]).toEqual([['y'], ['y']]);
});
