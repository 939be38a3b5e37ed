import type { Command } from 'commander';
import { writeProject } from '../../host/new-project.js';
import { TYPESCRIPT_TOOLS } from '../../host/typescript-project.js';
import { printJson } from '../terminal.js';

function stepsToTest(written: readonly string[]): string[] {
  if (written.includes('package.json')) return ['npm install', 'npm test'];
  return [`npm install -D ${Object.keys(TYPESCRIPT_TOOLS).join(' ')}`, 'npx vitest run'];
}

export function define(command: Command): void {
  command
    .description('write a working project: a host file, a mission, locations and a node of your own')
    .argument('[folder]', 'where to write it', '.')
    .option('--typescript', 'write the node in TypeScript, with a test')
    .option('--json', 'print {files} as JSON')
    .action((folder: string, { json, typescript }: { json?: boolean; typescript?: boolean }) => {
      const files = writeProject(folder, { typescript });
      if (json) return printJson({ files });
      const steps = [
        ...(folder === '.'
          ? []
          : [`cd ${/^[\w./-]+$/.test(folder) ? folder : `'${folder.replaceAll("'", "'\\''")}'`}`]),
        ...(typescript ? stepsToTest(files) : []),
        'npx missiontree check',
        `npx missiontree run missions/inspect.xml --nodes nodes.${typescript ? 'ts' : 'mjs'} --virtual`,
        'npx missiontree serve --port 8080',
      ];
      console.log('%s', `Wrote ${files.join(', ')}. Next:\n\n${steps.map((step) => `  ${step}`).join('\n')}`);
    });
}
