import type { Command } from 'commander';
import { writeProject } from '../../host/new-project.js';
import { printJson } from '../terminal.js';

export function define(command: Command): void {
  command
    .description('write a working project: a host file, a mission, locations and a node of your own')
    .argument('[folder]', 'where to write it', '.')
    .option('--json', 'print {files} as JSON')
    .action((folder: string, { json }: { json?: boolean }) => {
      const files = writeProject(folder);
      if (json) return printJson({ files });
      const steps = [
        ...(folder === '.'
          ? []
          : [`cd ${/^[\w./-]+$/.test(folder) ? folder : `'${folder.replaceAll("'", "'\\''")}'`}`]),
        'npx missiontree check',
        'npx missiontree run missions/inspect.xml --nodes nodes.mjs --virtual',
        'npx missiontree serve --port 8080',
      ];
      console.log('%s', `Wrote ${files.join(', ')}. Next:\n\n${steps.map((step) => `  ${step}`).join('\n')}`);
    });
}
