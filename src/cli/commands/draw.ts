import { type Command, Option } from 'commander';
import type { ChartOptions } from '../../charts/svg.js';
import { formatMermaid } from '../../charts/tree-mermaid.js';
import { drawTree } from '../../charts/tree-svg.js';
import { readMissionSource } from '../../host/files/mission-sources.js';
import { catalogOf } from '../../mission/catalog.js';
import { writeOutput } from '../../platform/write-output.js';
import { formatDiagnostic } from '../../text/diagnostic.js';
import { type ReadingFlags, withReadingOptions } from '../options/reading-options.js';
import { executorFrom, type SettingFlags, wiringOf, withSettingOptions } from '../options/setting-options.js';
import { OUT, TREE } from '../options/shared-flags.js';
import { printJson } from '../terminal.js';

interface Flags extends ReadingFlags, SettingFlags, ChartOptions {
  readonly out?: string;
  readonly mermaid?: boolean;
  readonly tree?: string;
  readonly ports: boolean;
  readonly json?: boolean;
}

export function define(command: Command): void {
  withSettingOptions(withReadingOptions(command), 'nodes')
    .description('draw a mission as SVG or as a Mermaid flowchart')
    .argument('<file>', 'a mission file, a Groot project or a task file')
    .option(...OUT)
    .option('--mermaid', 'give Mermaid, not SVG, as an --out that ends in .mmd or .md does')
    .option(...TREE)
    .option('--no-ports', 'leave out ports and scripts')
    .addOption(new Option('--theme <theme>', 'the colours of the SVG').choices(['light', 'dark', 'auto']))
    .option('--json', 'print {type, drawing} as JSON')
    .action(async (file: string, flags: Flags) => {
      const { out, tree, ports, theme } = flags;
      if (/\.(?:png|jpe?g|pdf)$/i.test(out ?? '')) command.error('error: the output is .svg, .mmd or .md');
      const chosen = await executorFrom(flags);
      const reading = { subtrees: chosen.host.subtrees, format: flags.format, data: chosen.settings.data };
      const definition = await readMissionSource(file, { ...reading, tree });
      for (const warning of definition.warnings) console.error(formatDiagnostic(warning));

      const type = flags.mermaid || /\.(?:mmd|mermaid|md)$/i.test(out ?? '') ? 'mermaid' : 'svg';
      const kinds = new Map([...catalogOf(await wiringOf(chosen)).nodes].map(([type, { kind }]) => [type, kind]));
      const drawing = (type === 'svg' ? drawTree : formatMermaid)(definition, { tree, ports, theme, kinds });
      if (out) writeOutput(out, /\.md$/i.test(out) ? `\`\`\`mermaid\n${drawing}\`\`\`\n` : drawing);
      if (flags.json) printJson({ type, drawing });
      else if (!out) process.stdout.write(drawing);
    });
}
