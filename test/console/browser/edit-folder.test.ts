import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith } from '../../cli-process.js';
import { editedFolder, GROOT_PROJECT } from '../edited-folder.js';
import { eventually, useBrowser } from './page.js';

const open = useBrowser();

test("edit a Groot project: its models, its includes, its files' own bytes, and changes on disk", async () => {
  const folder = folderWith(GROOT_PROJECT);
  const dock = join(folder, 'parts/dock.xml');
  const { page, named, field, press, choose, sees, node, keys, xml } = await open(await editedFolder(folder));
  await named('link', 'robot.btproj').click();
  await press('Main');
  await choose('Dock');
  await press('Open');
  await choose('Align');
  await sees('How close, in metres.');
  await sees('No problems found');
  await field('within').fill('0.02');
  await keys('Control+s');
  await sees(/^Saved$/);
  expect(readFileSync(dock, 'utf8')).toBe(GROOT_PROJECT['parts/dock.xml'].replace('0.1', '0.02'));
  await press('Rehearse');
  await node('Align, SUCCESS');

  writeFileSync(dock, GROOT_PROJECT['parts/dock.xml'].replace('0.1', '0.3'));
  await eventually(xml).toContain("within='0.3'");
  await choose('Align');
  await field('within').fill('0.4');
  writeFileSync(dock, GROOT_PROJECT['parts/dock.xml'].replace('0.1', '0.5'));
  await sees('The file has changed on disk');
  await press('Save');
  await page.getByRole('region', { name: 'Saved' }).getByText("within='0.5'").waitFor();
  expect(readFileSync(dock, 'utf8')).toContain('0.5');
  await press('Save mine over it');
  await eventually(() => readFileSync(dock, 'utf8')).toContain('0.4');
});
