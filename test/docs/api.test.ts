// After a change to an export, `npm run api` writes this file again.
import { expect, test } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };

// The report of the declarations does not tell a class from a class that is exported as a type only.
test('the values that each entry exports are those of api/values.txt', async () => {
  const entries = Object.keys(manifest.exports).filter((subpath) => !subpath.endsWith('.json'));
  let text = '';
  for (const entry of entries.map((subpath) => `missiontree${subpath.slice(1)}`)) {
    for (const name of Object.keys(await import(entry)).sort()) text += `${entry} ${name}\n`;
  }
  await expect(text).toMatchFileSnapshot('../../api/values.txt');
});
