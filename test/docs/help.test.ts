// After a change to a command, `npm run api` writes the texts again.
import { expect, test } from 'vitest';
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
