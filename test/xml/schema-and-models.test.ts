import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { action, checkMission, input, output, parseMission } from 'missiontree';
import { expect, test } from 'vitest';
import { validateXML } from 'xmllint-wasm';
import { builtinNodes } from '../../src/tree/builtins.js';
import { formatModels, modelsOf } from '../../src/xml/format-models.js';
import { folderWith, missiontree } from '../cli-process.js';
import { missionXml } from './outline.js';

test("libxml2 takes the package's missions with the schema, and refuses each mistake", async () => {
  const cwd = folderWith({
    'palette.xml':
      '<root><TreeNodesModel><Action ID="Lift"><input_port name="height" type="double"/></Action></TreeNodesModel></root>',
  });
  const { stdout: schema } = await missiontree(['schema', '--models', 'palette.xml'], { cwd });
  const shipped = readdirSync('trees').filter((name) => name.endsWith('.xml'));
  const right = [
    ...shipped.map((name) => readFileSync(join('trees', name), 'utf8')),
    missionXml(
      '<Sequence _skipIf="a"><Lift height="{h}">\n</Lift><Lift height="-1e3"/><SubTree ID="Go" to="dock"/></Sequence>',
    ),
    missionXml('<Control ID="Fallback"><Action ID="Own" any="1"/><Log message="x" level="{l}"/></Control>'),
  ];
  const wrong = [
    '<Lift hieght="1"/>',
    '<Lift height="1,5"/>',
    '<Lfit/>',
    '<Sleep/>',
    '<Log message="x" level="loud"/>',
    '<Inverter><Lift/><Lift/></Inverter>',
    '<Lift><Lift/></Lift>',
  ].map((body) => missionXml(body));
  const named = (prefix, files) => files.map((contents, index) => ({ fileName: `${prefix}${index}.xml`, contents }));

  const { rawOutput } = await validateXML({ schema, xml: [...named('right', right), ...named('wrong', wrong)] });
  expect(shipped.length).toBeGreaterThan(0);
  expect(rawOutput.match(/^\S+(?= validates$)/gm), rawOutput).toEqual(
    named('right', right).map(({ fileName }) => fileName),
  );
  expect(rawOutput.match(/ fails to validate$/gm)).toHaveLength(wrong.length);
});

const Grasp = action('Grasp', {
  ports: {
    force: input.number({ default: 20, description: 'In N, < 40.' }),
    hand: input.choice(['left', 'right']),
    widths: output.numbers({ key: 'widths' }),
  },
  async run() {},
});

test('models are written as Groot2 reads them', () => {
  expect(formatModels(modelsOf([Grasp]))).toBe(`<?xml version="1.0" encoding="UTF-8"?>
<root BTCPP_format="4">
  <TreeNodesModel>
    <Action ID="Grasp">
      <input_port name="force" type="double" default="20">In N, &lt; 40.</input_port>
      <input_port name="hand" type="std::string">One of left, right.</input_port>
      <output_port name="widths" type="std::vector&lt;double&gt;" default="{widths}"/>
    </Action>
  </TreeNodesModel>
</root>
`);
});

test("models have a fixed order, and leave out Groot's own nodes", () => {
  const types = modelsOf([...builtinNodes, Grasp]).map(({ type }) => type);
  expect(types).toEqual(modelsOf([Grasp, ...builtinNodes.toReversed()]).map(({ type }) => type));
  expect([types.includes('Finally'), types.includes('Sequence')]).toEqual([true, false]);
});

test("a model that we wrote stands for an absent node, and does not hide a plugin's", () => {
  const models = [formatModels(modelsOf([Grasp]))];
  const codes = (options) => checkMission(missionXml('<Grasp force="x"/>'), options).map(({ code }) => code);
  expect(codes({ models })).toEqual(['bad-literal']);
  expect(codes({ models, plugins: [{ name: 'p', nodes: [Grasp] }] })).toEqual(['missing-port', 'bad-literal']);
});

test('the command writes the nodes of the standard plugins', async () => {
  const { models } = parseMission((await missiontree(['models'])).stdout);
  expect(models.map(({ type }) => type)).toContain('NavigateToPose');
});
