// A target has `samples`, and a `run` that takes an input as far as a user's would go. It may give a text to tell results apart.
// One that is slow has fewer `trialsInTest`.
import { readFileSync } from 'node:fs';
import { readCsv } from '../../src/geometry/waypoints/read-csv.ts';
import * as engine from '../../src/index.ts';
import { readStl } from '../../src/kinematics/model/stl.ts';
import { parseUrdf } from '../../src/kinematics/model/urdf.ts';
import { parseLocations } from '../../src/mission/parse-locations.ts';
import { readPgm } from '../../src/navigation/map/read-pgm.ts';
import { parseTasks } from '../../src/recovery/index.ts';
import { parseCondition } from '../../src/recovery/tasks/condition.ts';
import { rehearse } from '../../src/rehearsal/rehearse.ts';
import { verify } from '../../src/rehearsal/verify/verify.ts';
import { checkRota, checkWorkflow, parseRota, parseWorkflow } from '../../src/scheduling/index.ts';
import { decodeSchedules } from '../../src/scheduling/schedules/transfer.ts';
import { logTargets } from './log-targets.js';
import { planningTargets } from './planning-targets.js';
import { protocolTargets } from './protocol-targets.js';

const files = (...paths) => paths.map((path) => readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8'));
const bytesOf = (text) => Buffer.from(text, 'latin1');
const briefly = { timeLimitMs: 1000, maxSteps: 200 };

function binaryStl(...corners) {
  const triangle = Buffer.from(Float32Array.of(0, 0, 1, ...corners).buffer).toString('latin1');
  return `${'solid made by hand'.padEnd(80)}\x02\0\0\0${triangle}\0\0${triangle}\0\0`;
}

const executor = await engine.createExecutor({ clock: new engine.VirtualClock(), enums: { RED: 1 } });
executor.on('log', () => {});

export const targets = {
  scripts: {
    samples: [
      'a := 3; b := 0x1F + -a * (2.5e1 / 4); s := \'x\' .. a; b -= 1; a *= 2; a /= 3; s += "y"',
      "c := n > 1 && !(n == 2 || text != 'on') ? n | 4 & ~1 ^ 2 : RED; @d := 1 < n <= 3; n = true",
    ],
    async run(code) {
      const escaped = code.replace(/[&<"]/g, (character) => `&#${character.charCodeAt(0)};`);
      const xml = `<root BTCPP_format="4"><BehaviorTree ID="T"><Script code="${escaped}"/></BehaviorTree></root>`;
      return (await executor.start(xml, { blackboard: { n: 3, text: 'on' } }).result).failure?.message;
    },
  },
  xml: {
    samples: files('test/fuzz/fixtures/version-3.xml', 'test/fuzz/fixtures/version-4.xml', 'trees/fetch-part.xml'),
    async run(xml) {
      const problems = engine.checkMission(xml).map(({ message }) => message);
      const definition = engine.parseMission(xml);
      engine.parseMission(engine.migrateMission(xml).xml);
      return `${problems} ${(await rehearse(definition, briefly)).reason}`;
    },
  },
  ...planningTargets,
  ...logTargets,
  ...protocolTargets,
  pgm: {
    hasLines: false,
    samples: [
      'P2\n# a map\n3 2\n255\n0 205 254\n254 0 0\n',
      'P5 2 2 255\n\0\xcd\xfe\xfe',
      'P5\n1 # wide\n2\n65535\n\0\x01\xff\xff',
    ],
    run: (text) => void readPgm(bytesOf(text), 'map.pgm'),
  },
  stl: {
    hasLines: false,
    samples: [
      'solid a\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1.5e-1 0 0\nvertex 0 -1 +0\nendloop\nendfacet\nendsolid a\n',
      binaryStl(0, 0, 0, 1, 0, 0, 0, 1, 0),
    ],
    run: (text) => void readStl(bytesOf(text), 'mesh.stl'),
  },
  conditions: {
    hasLines: false,
    samples: [
      "var.n * 2 // 3 % 4 <= abs(-params.n) < 9 and not var.list[0] in [1, 2.5, 'a'] or var.map is not None",
      "len(var.text) != 0 and str(var.n) not in ('3', \"4\",) and var.map['on'] == True and str.upper(' params.text ').strip() == 'AB'",
    ],
    // The task compiler and the node give these errors their place.
    run(text) {
      const values = { n: 3, list: [1, [2]], text: 'ab', map: { on: true } };
      try {
        return parseCondition(text).holds(({ name }) => (Object.hasOwn(values, name) ? values[name] : undefined));
      } catch (error) {
        throw engine.InputError.at({ file: 'tasks.yaml' }, 'bad-condition', error.message);
      }
    },
  },
  tasks: { samples: files('trees/tasks/errands.yaml'), run: (text) => void parseTasks(text) },
  urdf: { samples: files('trees/robots/porter.urdf'), run: (text) => void parseUrdf(text) },
  xacro: { samples: files('test/fuzz/fixtures/arm.urdf.xacro'), run: (text) => void parseUrdf(text) },
  python: {
    samples: [
      '[round(x / 3, 2) ** 2 % 7 // 1 for x in range(1, 30, 2) if x not in (5, 7)][::-1][2:] * 3 + [abs(-pi), 2 ** 10 | 1]',
      "sum(map(list, zip(range(9), reversed(range(9)))), []) == sorted(list(map(len, ['ab' * 4] * 9)), key=abs, reverse=True)",
      "'%s_%03d %.2f' % ('a', 3, 0.5) + ','.join(map(str, enumerate('a b'.split(' ', 1) * 9))).replace('a', 'bb').strip('(')",
      'dict(a=[1] * 9, b=dict([(1, 2)])).get("a", None).count(max(filter(None, [0, 1]))) if all(range(9)) else type(1.0)',
      "[(l.append(l), l.index(1), l.pop(), isinstance(l, list), xacro.tokenize('a;b' * 9)) for l in [[1, 2]] * 9]",
    ],
    run(code) {
      const escaped = code.replace(/[&<"]/g, (character) => `&#${character.charCodeAt(0)};`);
      parseUrdf(`<robot name="r" xmlns:xacro="http://wiki.ros.org/xacro"><link name="a" x="\${${escaped}}"/></robot>`);
    },
  },
  waypoints: {
    samples: ['x,y,yaw\n1,2,0.5\n"3",-4,1e-1\n', '# a round\n1;2;0;0;0;0;1\n'],
    run: (text) => void readCsv(text, 'round.csv'),
  },
  locations: {
    samples: files('trees/locations.yaml'),
    run: (text) => void parseLocations(text, { file: 'locations.yaml' }),
  },
  scenarios: {
    samples: [
      `seed: 3\ntimeLimit: 2s\nblackboard: {n: 1}\nleaves:\n  A: {takes: [10ms, 20ms], stopsIn: 5ms, results: [failure, {result: success, times: 2}]}\n  B: {failureRate: 0.5, outputs: {x: 1}}\nevents:\n  - {at: 15ms, do: pause}\n  - {at: 30ms, do: resume}\n  - {at: 5ms, set: {n: 2}}\nfaults: [{leaf: B, result: hang, call: 2}]\nexpect:\n  - B starts after A has ended\n  - A runs once\n  - at the end, n == 2\n`,
    ],
    async run(scenario) {
      const xml =
        '<root BTCPP_format="4"><BehaviorTree ID="T"><Fallback><A/><B x="{x}"/></Fallback></BehaviorTree></root>';
      return (await rehearse(xml, { ...briefly, scenario })).reason;
    },
  },
  expectations: {
    hasLines: false,
    trialsInTest: 25,
    samples: [
      ...[
        'B starts only after A has failed',
        'A runs at most 3 times',
        '"A" and B never run together',
        'A never fails',
      ],
      ...['B never runs between A starting and A failing', 'whenever A starts, n > 0 && !isSet(x)', 'always n <= 3'],
      ...['when the mission is canceled, then B is halted within 5 s', 'the mission succeeds within 5 min'],
      ...['the mission always ends', 'the mission can succeed', "at the end, n == 2 || job.place != 'lab'"],
    ],
    async run(sentence) {
      const xml =
        '<root BTCPP_format="4"><BehaviorTree ID="T"><Fallback><A/><B _post="n += 1"/></Fallback></BehaviorTree></root>';
      const scenario = { blackboard: { n: 1, job: { place: 'lab' } }, expect: [sentence] };
      return JSON.stringify([await rehearse(xml, { ...briefly, scenario }), await verify(xml, { scenario })]);
    },
  },
  workflows: {
    samples: files('trees/workflows/assay.yaml', 'trees/workflows/deliveries.yaml'),
    run: (text) => checkWorkflow(parseWorkflow(text))[0]?.message,
  },
  rotas: { samples: files('trees/schedules/chargers.yaml'), run: (text) => checkRota(parseRota(text))[0]?.message },
  schedules: {
    samples: files('trees/schedules/schedules.yaml', 'examples/warehouse/schedules.yaml'),
    run: (text) => void decodeSchedules(text, 'schedules.yaml'),
  },
};
