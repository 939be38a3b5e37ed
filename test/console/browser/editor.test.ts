import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith } from '../../cli-process.js';
import { missionOf } from '../../run-tree.js';
import { served } from '../served.js';
import { eventually, useBrowser } from './page.js';

const open = useBrowser();

const fileWith = (...lines: string[]) => `<root BTCPP_format="4" main_tree_to_execute="Main">
  <!-- Keep me. -->
  <BehaviorTree ID="Main">
    <Sequence>
${lines.map((line) => `      ${line}\n`).join('')}    </Sequence>
  </BehaviorTree>
</root>
`;
const [A, B, C] = ['a', 'b', 'c'].map((name) => `<Work name="${name}"/>`);

async function editing(text: string, options = {}) {
  const locations = join(folderWith({ 'locations.yaml': 'locations: { gate: [1, 0, 0] }' }), 'locations.yaml');
  const { host, url } = await served({ executor: { locations, robots: { scout: {} } } });
  host.store.library.save('errand', text);
  const tools = await open(`${url}/#/editor/errand`, options);
  await tools.page.locator('.problems, .results .success').first().waitFor();
  return { ...tools, host, shows: (wanted: string) => eventually(tools.xml).toBe(wanted) };
}

test('every edit works from the keyboard, changes only its own lines, and can be undone', async () => {
  const first = fileWith(A, B);
  const { host, page, keys, shows, node, sees, xml } = await editing(first);
  async function pick(key: string, search: string) {
    await keys(key);
    await page.getByRole('dialog').waitFor();
    await page.keyboard.type(search);
    await keys('Enter');
    await page.locator('[role=tree]:focus').waitFor();
  }
  await page.getByRole('tree').focus();
  await keys('ArrowRight');
  await page.locator('[aria-selected=true][aria-label^=Sequence]').waitFor();
  await keys('ArrowRight');
  await page.locator('[aria-selected=true][aria-label^=a]').waitFor();
  await pick('a', 'sleep');
  await keys('p', 'Tab');
  await page.keyboard.type('250');
  const SLEEP = '<Sleep msec="250"/>';
  await shows(fileWith(A, SLEEP, B));
  await keys('Escape', 'Shift+ArrowDown');
  await shows(fileWith(A, B, SLEEP));
  await pick('w', 'inver');
  await shows(fileWith(A, B, '<Inverter>', `  ${SLEEP}`, '</Inverter>'));
  await pick('r', 'force succ');
  const FORCED = ['<ForceSuccess>', `  ${SLEEP}`, '</ForceSuccess>'];
  await shows(fileWith(A, B, ...FORCED));
  await keys('Control+c', 'Control+v');
  await shows(fileWith(A, B, ...FORCED, ...FORCED));
  await keys('u');
  await shows(fileWith(A, B, ...FORCED, SLEEP));
  await keys('s');
  await shows(fileWith(A, B, ...FORCED, '<Sleep msec="250" _skipIf="true"/>'));
  await keys('Delete');
  await shows(fileWith(A, B, ...FORCED));
  await pick('e', 'Rest');
  await keys('o');
  await node('ForceSuccess, IDLE');
  await keys('Control+s');
  await sees(/^Saved$/);
  expect(host.store.library.get('errand').xml).toBe(
    fileWith(A, B, '<SubTree ID="Rest" _autoremap="true"/>').replace(
      '</root>',
      `\n  <BehaviorTree ID="Rest">\n${FORCED.map((line) => `    ${line}\n`).join('')}  </BehaviorTree>\n</root>`,
    ),
  );
  for (let undone = 0; undone < 20 && (await xml()) !== first; undone++) await keys('Control+z');
  await shows(first);
  await keys('Control+Shift+z');
  await shows(fileWith(A, '<Sleep/>', B));
});

test('a drag reorders and moves a node, but not into a leaf or into itself', async () => {
  const { page, named, shows } = await editing(fileWith(A, B, '<Fallback>', `  ${C}`, '</Fallback>'));
  async function drag(name: string, target: string, height: number) {
    const [from, to] = await Promise.all(
      [name, target].map((each) => named('treeitem', `${each}, IDLE`).locator('.box').boundingBox()),
    );
    await page.mouse.move(from.x + 40, from.y + from.height / 2);
    await page.mouse.down();
    await page.mouse.move(to.x + 40, to.y + to.height * height, { steps: 4 });
    await page.mouse.up();
  }
  await drag('b', 'a', 0.1);
  await shows(fileWith(B, A, '<Fallback>', `  ${C}`, '</Fallback>'));
  await drag('Fallback', 'c', 0.9);
  await drag('b', 'Fallback', 0.5);
  await shows(fileWith(A, '<Fallback>', `  ${C}`, `  ${B}`, '</Fallback>'));
  await drag('c', 'a', 0.6);
  await shows(fileWith(A, C, '<Fallback>', `  ${B}`, '</Fallback>'));
});

test('a node beside an only child gets a Sequence for both', async () => {
  const { page, choose, press, shows } = await editing(missionOf(`<Inverter>${A}</Inverter>`));
  await choose('a');
  await press('Add');
  await page.getByRole('option', { name: /^AlwaysFailure/ }).click();
  await shows(missionOf(`<Inverter><Sequence>${A}<AlwaysFailure/></Sequence></Inverter>`));
});

test('a form offers places, robots and keys; a key shows its writers and readers; findings stand on their nodes', async () => {
  const { page, named, field, choose, sees } = await editing(
    fileWith('<Script name="plan" code="to := \'gate\'"/>', '<NavigateToPose name="drive" goal="{to}"/>'),
  );
  const offered = (port: string) =>
    page.locator(`#port-${port}-values option`).evaluateAll((all) => all.map(({ value }) => value));
  const noteOn = (name: string) => named('treeitem', `${name}, IDLE`).getAttribute('aria-description');
  await choose('drive');
  await sees("A pose, or a location's name.");
  expect(await offered('goal')).toEqual(expect.arrayContaining(['gate', '{to}']));
  expect(await offered('robot')).toContain('scout');
  await field('goal').focus();
  await eventually(() => field('Uses of to').textContent()).toBe('Written byplan, line 5Read bydrive, line 6');
  expect([await noteOn('plan'), await noteOn('drive')]).toEqual(['writes to', 'reads to']);

  await field('goal').fill('gaet');
  await eventually(() => noteOn('drive')).toContain('Did you mean "gate"?');
  await page.locator('.cm-lintRange-error').waitFor();
  await field('Mission XML').fill('<root><BehaviorTree><NavigateToPose goal=');
  await sees('Mend the XML first');
  expect(await named('button', 'Remove').isDisabled()).toBe(true);
  await page.keyboard.type('"ga');
  await page.locator('.cm-tooltip-autocomplete', { hasText: 'gate' }).waitFor();
});

test('Rehearse refuses a mistake, asks for inputs, takes a scenario, plays on the tree and says when it is old', async () => {
  const { page, named, field, press, choose, sees, node } = await editing(
    fileWith('<NavigateToPose name="drive" goal="{to}"/>', A),
  );
  await press('Rehearse');
  await page.locator('#input-to:focus').fill('gate');
  await press('Rehearse');
  await sees('Succeeded');
  await node('a, SUCCESS');

  await page.getByText('Scenario', { exact: true }).click();
  await field('Scenario').fill('leaves: { a: failure }\nexpect: [the mission succeeds]');
  await sees('This result is old');
  await press('Rehearse');
  await sees('broken:');
  await node('a, FAILURE');
  await named('button', /drive start/).click();
  await node('drive, RUNNING');
  await node('a, IDLE');
  await press('Play');
  await node('a, FAILURE');

  await choose('drive');
  await field('robot').fill('scuot');
  await sees('This result is old');
  await press('Rehearse');
  await page.getByRole('alert').getByText('Did you mean "scout"?').waitFor();
});

test('Verify steps through a counterexample on the tree', async () => {
  const { page, field, press, sees, node } = await editing(fileWith(`<Fallback>${A}${B}</Fallback>`));
  await press('Rehearsal');
  await page.getByText('Scenario', { exact: true }).click();
  await field('Scenario').fill('expect: [b never runs, the mission always ends]');
  await press('Verify');
  await sees('proved: the mission always ends');
  await sees('broken: b never runs');
  await press('Next step');
  await node('a, RUNNING');
  await press('Play');
  await node('a, FAILURE');
});

test('the starter mission succeeds, and a name of spaces is refused until one is given', async () => {
  const { host, url } = await served();
  const { page, field, press, sees } = await open(`${url}/#/editor`);
  await press('Rehearse');
  await sees('Succeeded');
  await field('Name').fill('   ');
  await field('Name').press('Control+s');
  await sees('Give the mission a name.');
  await field('Name').fill('go out');
  await field('Name').press('Control+s');
  await sees(/^Saved$/);
  expect(await page.locator('.banner.failure').count()).toBe(0);
  expect(await host.executor().submit({ tree: 'go out' }).result).toMatchObject({ status: 'SUCCEEDED' });
});
