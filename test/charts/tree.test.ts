import { expect, test } from 'vitest';
import { formatMermaid } from '../../src/charts/tree-mermaid.js';
import { drawTree } from '../../src/charts/tree-svg.js';
import { attributeValue, parseElements } from '../../src/xml/parse-elements.js';
import { parseMission } from '../../src/xml/parse-mission.js';
import { folderWith, missiontree } from '../cli-process.js';

const XML = `<root BTCPP_format="4" main_tree_to_execute="Main">
  <BehaviorTree ID="Spare"><Rest/></BehaviorTree>
  <BehaviorTree ID="Dock"><Inverter><Say text='"&lt;script>" %% #1' _collapsed="true"/></Inverter></BehaviorTree>
  <BehaviorTree ID="Main">
    <Fallback name="home"><Condition ID="IsDocked" a="1" b="2"/><SubTree ID="Dock"/><SubTree ID="Dock"/></Fallback>
  </BehaviorTree>
</root>`;

test("Mermaid has each tree once, and users' text stays text", () => {
  expect(formatMermaid(parseMission(XML), { tree: 'Main' })).toBe(`flowchart TB
  subgraph t0["Main"]
    direction LR
    n0("Fallback<br>home")
    n0 --> n1(["IsDocked<br>a = 1<br>b = 2"])
    n0 --> n2[["Dock"]]
    n0 --> n3[["Dock"]]
  end
  subgraph t1["Dock"]
    direction LR
    n4{{"Inverter"}}
    n4 --> n5["Say<br>text = #34;#60;script#62;#34; #37;#37; #35;1"]
  end
  t0 ~~~ t1
`);
});

test('in the SVG every node has a box of its own, inside the picture', () => {
  const svg = parseElements(drawTree(parseMission(XML)), 'drawing.svg');
  const groups = svg.children.filter(({ tag }) => tag === 'g');
  const titles = groups.map(({ children }) => children[2].text);
  expect(titles).toEqual(['Fallback', 'IsDocked', 'Dock', 'Dock', 'Inverter', 'Say', 'Rest']);
  expect(groups[5].children[3].text).toBe('text = "<script>" %% #1');

  const sizes = (element) => ['x', 'y', 'width', 'height'].map((name) => Number(attributeValue(element, name) ?? 0));
  const boxes = groups.map(({ children }) => sizes(children[1]));
  const [, , width, height] = sizes(svg);
  for (const [x, y, w, h] of boxes) {
    expect(x + w < width && y + h < height).toBe(true);
    expect(boxes.filter(([X, Y, W, H]) => x < X + W && X < x + w && y < Y + H && Y < y + h)).toHaveLength(1);
  }
});

test('a tree that is not there gets a suggestion', () => {
  expect(() => drawTree(parseMission(XML), { tree: 'Dok' })).toThrow('Did you mean "Dock"?');
});

test('the command prints the drawing', async () => {
  const { code, stdout } = await missiontree(['draw', 'm.xml', '--mermaid', '--no-ports'], {
    cwd: folderWith({ 'm.xml': XML }),
  });
  expect([code, stdout]).toEqual([0, expect.stringContaining('n1(["IsDocked"])')]);
});
