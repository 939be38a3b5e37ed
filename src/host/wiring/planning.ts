import { existsSync } from 'node:fs';
import type { Plugin } from '../../mission/plugin.js';
import type { Performer } from '../../planning/execution/bodies.js';
import { readDomain, readPddl } from '../../planning/pddl/read-files.js';
import { planning, planningWithoutDomain } from '../../planning/plugin.js';
import { type Diagnostic, formatDiagnostic, InputError } from '../../text/diagnostic.js';
import type { TreeDefinition } from '../../tree/definition.js';

/** Paths of PDDL files. By default `NAME.domain.pddl` and `NAME.problem.pddl` beside the mission `NAME.xml`. */
export interface PddlFiles {
  readonly domain?: string;
  readonly problem?: string;
}

/** A rehearsal loads the same files for each of its runs. */
const warned = new Set<string>();

function warn(warning: Diagnostic): void {
  const text = formatDiagnostic(warning);
  if (!warned.has(text)) console.error('%s', text);
  warned.add(text);
}

/** The planning plugin for a mission whose actions are nodes or trees of their names. */
export async function planningPlugin(
  files: PddlFiles = {},
  definition?: TreeDefinition,
  performer?: Performer,
): Promise<Plugin> {
  const beside = (kind: string) => {
    const file = definition?.file.match(/^(.*)\.xml$/i)?.[1].concat(`.${kind}.pddl`);
    return file && existsSync(file) ? file : undefined;
  };
  const { domain = beside('domain'), problem = beside('problem') } = files;

  if (domain) {
    return planning({
      ...(problem
        ? await readPddl(domain, problem, { onWarning: warn })
        : { domain: await readDomain(domain, { onWarning: warn }) }),
      performer,
    });
  }
  if (problem)
    throw InputError.at({ file: problem }, 'no-domain', 'A problem needs its domain. Give that with --domain.');
  if (performer)
    throw InputError.at({ file: '--plansys2' }, 'no-domain', 'It needs a domain. Give that with --domain.');
  return planningWithoutDomain();
}
