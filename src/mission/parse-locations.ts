import { inFrame } from '../geometry/read-pose.js';
import { frameForAll, readWrittenPose } from '../geometry/written-pose.js';
import { type Diagnostic, errorAt, InputError, messageOf, warningAt } from '../text/diagnostic.js';
import { parseYaml, refuseNewerVersion } from '../text/parse-yaml.js';
import { hasEnoughProblems, throwProblems } from '../text/problems.js';
import { Locations } from './locations.js';

const VERSION = 1;

/** Reads YAML or JSON that maps names to poses, at the top or under `locations`, with an optional `version: 1`. */
export function parseLocations(text: string, { file }: { readonly file: string }): Locations {
  const parsed = parseYaml(text, file);
  refuseNewerVersion(parsed, VERSION);
  const { data, positionOf } = parsed;
  const isWrapped = isMapping(data) && isMapping(data.locations);
  const entries = isWrapped ? data.locations : data;
  if (!isMapping(entries)) {
    throw InputError.at({ file }, 'no-locations', 'The file must map names to poses, as in "dock: [1.5, 2, 0]".');
  }
  const warnings: Diagnostic[] = [];
  const frame = isWrapped ? frameForAll(parsed, 'locations', warnings) : undefined;
  const locations = new Locations();
  const said = new Set<string>();
  const problems: Diagnostic[] = [];
  for (const [name, pose] of Object.entries(entries)) {
    if (!isWrapped && name === 'version' && Number(pose) === VERSION) continue;
    const path = isWrapped ? ['locations', name] : [name];
    const warn = (message: string): void => {
      if (said.has(message) || hasEnoughProblems(warnings)) return;
      said.add(message);
      warnings.push(warningAt(positionOf(path), 'doubtful-pose', `The location "${name}": ${message}`));
    };
    try {
      locations.set(name, inFrame(readWrittenPose(pose, parsed, path, warn), frame));
    } catch (error) {
      problems.push(errorAt(positionOf(path), 'bad-pose', `The location "${name}": ${messageOf(error)}`));
      if (hasEnoughProblems(problems)) break;
    }
  }
  throwProblems(problems);
  return Object.assign(locations, { warnings });
}

function isMapping(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
