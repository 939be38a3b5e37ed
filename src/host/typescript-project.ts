// What `init --typescript` writes besides the files of every project.
import { packageVersion } from '../platform/package-file.js';

export const TYPESCRIPT_TOOLS = { '@types/node': '^20.19.0', typescript: '>=5.6', vitest: '^4.1.0' };

export const MISSION_TEST = `import { navigation, readLocations, simulatedBase } from 'missiontree/navigation';
import { assertExpectations, readMission, rehearse } from 'missiontree/testing';
import { expect, test } from 'vitest';
import { ReadGauge } from './nodes.js';

// A rehearsal runs in virtual time, on a simulated robot.
const mission = await readMission('missions/inspect.xml');
const locations = await readLocations('missions/locations.yaml');
const options = {
  nodes: [ReadGauge],
  plugins: () => [navigation({ robots: { robot: simulatedBase() }, locations })],
};

test('both gauges are read', async () => {
  const rehearsal = await rehearse(mission, { ...options, scenario: { expect: ['read runs twice'] } });
  assertExpectations(rehearsal);
  expect(rehearsal.status).toBe('SUCCEEDED');
});

test('the robot goes home when a gauge cannot be read', async () => {
  const scenario = { leaves: { read: 'failure' }, expect: ['home runs once'] } as const;
  const rehearsal = await rehearse(mission, { ...options, scenario });
  assertExpectations(rehearsal);
  expect(rehearsal.status).toBe('FAILED');
});
`;

/** The files of npm and of the compiler, by name. */
export function toolFiles(): Record<string, object> {
  return {
    'package.json': {
      private: true,
      type: 'module',
      scripts: { test: 'tsc && missiontree check && vitest run' },
      dependencies: { missiontree: `^${packageVersion()}` },
      devDependencies: TYPESCRIPT_TOOLS,
    },
    'tsconfig.json': {
      compilerOptions: {
        strict: true,
        noEmit: true,
        skipLibCheck: true,
        module: 'preserve',
        target: 'es2022',
        types: ['node'],
      },
    },
  };
}
