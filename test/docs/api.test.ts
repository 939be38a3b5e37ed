// After a change to a command or an export, `npm run api` writes these files again.
import { expect, test } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import { createProgram } from '../../src/cli/program.js';

const withSubcommands = (command) => [command, ...command.commands.flatMap(withSubcommands)];

function helpOf(command) {
  let text = '';
  command.configureOutput({
    writeOut: (part) => {
      text += part;
    },
    getOutHelpWidth: () => 120,
    getOutHasColors: () => false,
  });
  command.outputHelp();
  return text;
}

test('the help texts are those of api/commands.txt', async () => {
  const texts = withSubcommands(await createProgram()).map(helpOf);
  await expect(texts.join(`\n${'-'.repeat(120)}\n`)).toMatchFileSnapshot('../../api/commands.txt');
});

// The report of the declarations does not tell a class from a class that is exported as a type only.
test('the values that each entry exports are those of api/values.txt', async () => {
  const entries = Object.keys(manifest.exports).filter((subpath) => !subpath.endsWith('.json'));
  let text = '';
  for (const entry of entries.map((subpath) => `missiontree${subpath.slice(1)}`)) {
    for (const name of Object.keys(await import(entry)).sort()) text += `${entry} ${name}\n`;
  }
  await expect(text).toMatchFileSnapshot('../../api/values.txt');
});
