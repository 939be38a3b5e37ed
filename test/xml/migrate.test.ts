import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { action, input } from 'missiontree';
import { expect, test } from 'vitest';
import { missionFiles } from '../../src/platform/read-mission.js';
import { migrateMission } from '../../src/xml/migrate/migrate-mission.js';
import { parseMission } from '../../src/xml/parse-mission.js';
import { folderWith, missiontree } from '../cli-process.js';
import { missionXml, outline } from './outline.js';

const OLD = `<?xml version="1.0" encoding="ISO-8859-1"?>
<!-- Café -- rounds -->
<root main_tree_to_execute='Main'>
  <BehaviorTree ID="Main">
    <Control ID="Parallel" name="both"
             threshold="1">   <!-- either will do -->
      <RetryUntilSuccesful num_attempts="3">
        <Go to="\${dock}" note="a && b" result="outcome"/>
      </RetryUntilSuccesful>

      <SubTreePlus ID="Beep" __autoremap="true"></SubTreePlus>
      <SubTree ID="Beep" tone="pitch"/>
    </Control>
  </BehaviorTree>
  <BehaviorTree ID="Beep"><SequenceStar><A/></SequenceStar></BehaviorTree>
  <TreeNodesModel>
    <Action ID="Go"><output_port name="result"/></Action>
    <SubTree ID="Beep">
      <input_port name="__shared_blackboard" default="false"/>
      <input_port name="tone"/>
      <input_port name="volume" default="3"/>
    </SubTree>
  </TreeNodesModel>
</root>
`;

test('only what must change does', () => {
  const { xml, from, needsMissiontree, warnings } = migrateMission(OLD);
  expect(xml).toBe(`<?xml version="1.0" encoding="UTF-8"?>
<!-- Café -- rounds -->
<root BTCPP_format="4" main_tree_to_execute='Main'>
  <BehaviorTree ID="Main">
    <Control ID="Parallel" name="both"
             success_count="1" failure_count="-1">   <!-- either will do -->
      <RetryUntilSuccessful num_attempts="3" same_tick="true">
        <Go to="{dock}" note="a && b" result="{outcome}"/>
      </RetryUntilSuccessful>

      <SubTree ID="Beep" _autoremap="true"></SubTree>
      <SubTree ID="Beep" tone="{pitch}"/>
    </Control>
  </BehaviorTree>
  <BehaviorTree ID="Beep"><SequenceStar><A/></SequenceStar></BehaviorTree>
  <TreeNodesModel>
    <Action ID="Go"><output_port name="result"/></Action>
    <SubTree ID="Beep">
      <input_port name="tone"/>
    </SubTree>
  </TreeNodesModel>
</root>
`);
  expect(from).toBe(3);
  expect(needsMissiontree).toMatchObject([
    { type: 'RetryUntilSuccessful', line: 7 },
    { type: 'SequenceStar', line: 15 },
  ]);
  expect(warnings).toMatchObject([{ code: 'removed-port', line: 21 }]);
  expect(migrateMission(xml).xml).toBe(xml);
});

test.each([
  '<Sequence><FallbackStar><A/></FallbackStar><SequenceStar reset_on_failure="false"><B/></SequenceStar></Sequence>',
  '<BlackboardCheckInt key="k"><SetBlackboard key="k" value="&lt;"/></BlackboardCheckInt>',
  '<SubTree ID="Other"><remap internal="a" external="b"/></SubTree>',
  '<SubTree ID="Other" __shared_blackboard="1" a="b"><!-- kept --></SubTree>',
  '<Sequence><Other a="b"/><Action ID="Other"/></Sequence>',
])('%s reads the same afterwards', (body) => {
  const xml = missionXml(body, { rest: '<BehaviorTree ID="Other"><A x="${_private}"/></BehaviorTree>' });
  const outlines = (text) => parseMission(text).trees.map(({ root }) => outline(root));
  expect(outlines(migrateMission(xml).xml)).toEqual(outlines(xml));
});

test('long forms become short where BehaviorTree.CPP 4.10 takes no other', () => {
  const { xml } = migrateMission(missionXml('<ReactiveSequence><Action ID="Go" name="n"></Action></ReactiveSequence>'));
  expect(xml).toContain('<ReactiveSequence><Go name="n"></Go></ReactiveSequence>');
});

test('an included file keeps its version', () => {
  const part = '<root><BehaviorTree ID="Part"><SubTree ID="Go" to="dock"/></BehaviorTree></root>';
  const options = { file: join(folderWith({ 'part.xml': part }), 'main.xml'), files: missionFiles() };
  const { xml, warnings } = migrateMission(missionXml('<A/>', { rest: '<include path="part.xml"/>' }), options);
  expect(outline(parseMission(xml, options).trees[0].root)).toBe('SubTree[ID=Go to={dock}]');
  expect(warnings.map(({ code }) => code)).toContain('older-include');
});

test('--in-place keeps line ends, and changes nothing while a version is in doubt', async () => {
  const doubtful = missionXml('\r\n<SubTree ID="Go" to="dock"/>');
  const cwd = folderWith({ 'a.xml': OLD, 'b.xml': doubtful, 'package.xml': '<package/>' });
  const text = (name) => readFileSync(join(cwd, name), 'utf8');

  expect(await missiontree(['migrate', '.', '--in-place'], { cwd })).toMatchObject({ code: 2 });
  expect(text('a.xml')).toBe(OLD);

  const { code, stderr } = await missiontree(['migrate', '.', '--in-place', '--format', '3'], { cwd });
  expect([code, text('b.xml')]).toEqual([0, missionXml('\r\n<SubTree ID="Go" to="{dock}"/>', { format: 4 })]);
  expect(stderr).toContain('a.xml: version 3 rewritten as version 4; 2 nodes need missiontree');
});

test('an encoding whose quote is not closed takes nothing else with it', () => {
  const root = '<root BTCPP_format="4"><BehaviorTree ID="M"><AlwaysSuccess/></BehaviorTree></root>';
  expect(migrateMission(`<?xml version="1.0" encoding="latin1?>${root}`).xml).toContain(`?>${root}`);
});

test('text keeps its line ends', () => {
  const { xml } = migrateMission('<root>\r\n<BehaviorTree ID="M"><A/></BehaviorTree>\r\n</root>');
  expect(xml).toBe('<root BTCPP_format="4">\r\n<BehaviorTree ID="M"><A/></BehaviorTree>\r\n</root>');
});

test('a port that Groot left empty is taken out, unless that is a value of its type', () => {
  const nodes = [
    action('Turn', { ports: { angle: input.number({ default: 1 }), label: input.string() }, async run() {} }),
  ];
  const xml = '<root><BehaviorTree ID="M"><Action ID="Turn" angle="" label=""/></BehaviorTree></root>';
  expect(migrateMission(xml, { nodes }).xml).toContain('<Action ID="Turn" label=""/>');
});
