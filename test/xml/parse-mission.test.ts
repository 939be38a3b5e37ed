import { expect, test } from 'vitest';
import { parseMission } from '../../src/xml/parse-mission.js';
import { missionXml, outline, readBody } from './outline.js';

const tree = (id, body = '<A/>') => `<BehaviorTree ID="${id}">${body}</BehaviorTree>`;

test('a definition is plain data with a place for every node and attribute', () => {
  const definition = parseMission(missionXml('\n<Go name="out"\n  to="dock"/>', { format: 4 }), { file: 'a.xml' });
  expect(JSON.parse(JSON.stringify(definition))).toStrictEqual(definition);
  expect(definition.trees[0].root).toEqual({
    type: 'Go',
    name: 'out',
    attributes: [{ name: 'to', value: 'dock', position: { file: 'a.xml', line: 3, column: 3 } }],
    children: [],
    position: { file: 'a.xml', line: 2, column: 1 },
  });
});

test("Groot's long forms are the short ones, with their kind", () => {
  const [{ root }] = parseMission(missionXml('<Control ID="Fallback"><Condition ID="IsOpen" d="1"/></Control>')).trees;
  expect(outline(root)).toBe('Fallback(IsOpen[d=1])');
  expect(root.children[0].kind).toBe('condition');
});

test('models are read in every spelling', () => {
  const { models } = parseMission(`<root><TreeNodesModel>
    <Action ID="Go" editable="true">
      <input_port name="to" type="double" default="1">Where</input_port><bidirectional_port name="n"/>
    </Action>/>
    <SubTree ID="S"><input_port name="__shared_blackboard"/></SubTree>
    <Decorator ID="Old" hz="2"><Parameter label="p"/></Decorator>
  </TreeNodesModel></root>`);
  expect(models.map(({ ports }) => ports)).toEqual([
    [
      { name: 'to', direction: 'input', type: 'double', default: '1', description: 'Where' },
      { name: 'n', direction: 'inout' },
    ],
    [],
    [
      { name: 'hz', direction: 'inout', default: '2' },
      { name: 'p', direction: 'inout' },
    ],
  ]);
});

test('a tree is called by its bare name, unless that is the name of a node in it', () => {
  expect(readBody('<Dock/>', { rest: tree('Dock') }).outline).toBe('SubTree[ID=Dock]');
  expect(readBody('<Dock/>', { rest: tree('Dock', '<Dock/>') }).outline).toBe('Dock');
});

test('the main tree is the one named, or the only one', () => {
  expect(parseMission('<root><BehaviorTree><A/></BehaviorTree></root>').mainTree).toBe('BehaviorTree_0');
  expect(parseMission(`<root>${tree('A1')}${tree('B1')}</root>`).mainTree).toBeUndefined();
  expect(parseMission(missionXml('<A/>', { rest: tree('Other') }), { tree: 'Other' }).mainTree).toBe('Other');
  expect(parseMission(`<root main_tree_to_execute="Mian">${tree('Main')}</root>`).warnings[0].message).toContain(
    'Did you mean "Main"?',
  );
});

test('every fault of structure is reported at once', () => {
  const xml = `<root>
    ${tree('Empty', '')}
    ${tree('Two', '<A/>\n<Action/>')}
    ${tree('Two')}
    <include path="other.xml"/>
  </root>`;
  const lines = [/:2:5 error child-count/, /:3:5 error child-count/, /:4:1 error missing-id/];
  for (const line of [...lines, /:5:5 error duplicate-tree/, /:6:5 error include-refused/]) {
    expect(() => parseMission(xml)).toThrow(line);
  }
});

test('other XML is named for what it is', () => {
  expect(() => parseMission('<robot name="r"/>')).toThrow('not-a-mission: This begins with <robot>');
});
