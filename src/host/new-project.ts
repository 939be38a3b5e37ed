import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { writeOutput } from '../platform/write-output.js';
import { InputError, messageOf } from '../text/diagnostic.js';
import { hostJsonSchema } from './host-file.js';
import { MISSION_TEST, toolFiles } from './typescript-project.js';

const hostFile = (nodes: string): string => `# yaml-language-server: $schema=missiontree.schema.json
version: 1

store: missiontree.db # the library, the journal and the history
missions: [missions] # each file goes into the library under its own name
resume: false # true lets the robot go on by itself after a restart

executors:
  default:
    nodes: [${nodes}]
    locations: missions/locations.yaml
    robots:
      robot:
        start: dock # where the simulated robot begins
        namespace: '' # of the real one on ROS, such as /r1; '' is the host's own
`;

const MISSION = `<root BTCPP_format="4" main_tree_to_execute="Inspect">
  <BehaviorTree ID="Inspect">
    <Finally>
      <ForEach items="pump;boiler" item="{place}">
        <Sequence>
          <NavigateToPose name="go" goal="{place}"/>
          <ReadGauge name="read" gauge="{place}" bar="{pressure}"/>
          <Log message="{pressure}"/>
        </Sequence>
      </ForEach>
      <NavigateToPose name="home" goal="dock"/>
    </Finally>
  </BehaviorTree>
</root>
`;

const LOCATIONS = `version: 1
locations: # x, y and yaw, in metres and radians
  dock: [0, 0, 0]
  pump: [3, 0, 1.57]
  boiler: [3, 2, 3.14]
`;

const NODES = `import { action, input, output } from 'missiontree';

export const ReadGauge = action('ReadGauge', {
  description: 'A stand-in for a camera that reads a gauge.',
  ports: { gauge: input.string(), bar: output.number() },
  repeatable: true,
  async run({ gauge }, { sleep }) {
    await sleep(1000); // Talk to the hardware here, and stop when the context's signal aborts.
    return { bar: gauge === 'boiler' ? 1.8 : 4.2 };
  },
});
`;

const asJson = (data: unknown): string => `${JSON.stringify(data, null, 2)}\n`;

/**
 * Writes a project that runs as it is, and gives the names of its files. If one is there already, it writes none. Only
 * the files of npm and of the compiler are left as they are.
 */
export function writeProject(folder: string, { typescript = false } = {}): string[] {
  const nodes = typescript ? 'nodes.ts' : 'nodes.mjs';
  const tools = Object.entries(typescript ? toolFiles() : {}).filter(([name]) => !existsSync(join(folder, name)));
  const files = {
    'missiontree.yaml': hostFile(nodes),
    'missiontree.schema.json': asJson(hostJsonSchema()),
    'missions/inspect.xml': MISSION,
    'missions/locations.yaml': LOCATIONS,
    [nodes]: NODES,
    ...(typescript && { 'inspect.test.ts': MISSION_TEST }),
    ...Object.fromEntries(tools.map(([name, data]) => [name, asJson(data)])),
  };
  const taken = Object.keys(files)
    .map((name) => join(folder, name))
    .find(existsSync);
  if (taken)
    throw InputError.at(
      { file: taken },
      'file-exists',
      'It is there already, so nothing was written. Name another folder.',
    );
  try {
    mkdirSync(join(folder, 'missions'), { recursive: true });
  } catch (error) {
    throw InputError.at(
      { file: folder },
      'bad-folder',
      `It cannot be made (${messageOf(error)}). Name another folder.`,
    );
  }
  for (const [name, content] of Object.entries(files)) writeOutput(join(folder, name), content);
  return Object.keys(files);
}
