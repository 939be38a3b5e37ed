import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { encodeLike } from '../../../src/platform/encode-like.js';
import { seededRandom } from '../../../src/tree/seeded-random.js';
import { elementsOf, Outline } from '../../../src/xml/edit/outline.js';
import * as edits from '../../../src/xml/edit/tree-edits.js';
import { rig } from '../../run-tree.js';
import { editAtRandom } from './random-edits.js';

const FILE = `<root BTCPP_format="4">
\t<BehaviorTree ID="Main">
\t\t<Sequence>
\t\t\t<A x='1'/> <!-- about A -->
\t\t\t<!-- about B -->
\t\t\t<B _skipIf="a || b"/>
\t\t\t<Fallback/>
\t\t</Sequence>
\t</BehaviorTree>
</root>
`;

/** The text after an edit, which is given the outline and its elements by their tags. */
function edited(text: string, make) {
  const outline = new Outline(text);
  const { replacements } = make(outline, Object.fromEntries(elementsOf(outline.root).map((each) => [each.tag, each])));
  return replacements.reduceRight((all, { start, end, text }) => all.slice(0, start) + text + all.slice(end), text);
}

test('a new node goes between the comment that ends a line and the one above the next node', () => {
  const text = edited(FILE, (file, { Sequence }) => edits.insertNodes(file, { parent: Sequence, index: 1 }, ['<N/>']));
  expect(text).toBe(FILE.replace('about A -->\n', 'about A -->\n\t\t\t<N/>\n'));
});

test("a node that moves or is wrapped is indented in the file's own way", () => {
  expect(edited(FILE, (file, { B, Fallback }) => edits.moveNode(file, B, { parent: Fallback, index: 0 }))).toBe(
    FILE.replace(/(<B .*)\n.*/, '<Fallback>\n\t\t\t\t$1\n\t\t\t</Fallback>'),
  );
  expect(edited(FILE, (file, { B }) => edits.wrapNode(file, B, { tag: 'Inverter' }))).toBe(
    FILE.replace(/<B .*/, '<Inverter>\n\t\t\t\t$&\n\t\t\t</Inverter>'),
  );
});

test('a value keeps its quotes, and a node that is switched off and on keeps its condition', () => {
  expect(edited(FILE, (file, { A }) => edits.setAttribute(file, A, 'x', "it's"))).toContain("<A x='it&apos;s'/>");
  const toggle = (file, { B }) => edits.switchNode(file, B);
  expect(edited(FILE, toggle)).toContain('_skipIf="true || (a || b)"');
  expect(edited(edited(FILE, toggle), toggle)).toBe(FILE);
});

test('a file with no mark stays in its version when its last clue goes', () => {
  const old = '<root><BehaviorTree><Sequence><FallbackStar/><A/></Sequence></BehaviorTree></root>';
  expect(edited(old, (file, { FallbackStar }) => edits.removeNode(file, FallbackStar))).toBe(
    '<root BTCPP_format="2"><BehaviorTree><Sequence><A/></Sequence></BehaviorTree></root>',
  );
});

test.for([2, 3, 4])('an extracted subtree of version %i reads and writes the same keys', async (format) => {
  const text = `<root BTCPP_format="${format}"><BehaviorTree ID="Main"><Sequence>
    <Script code="a := 2"/><ForceSuccess><Script code="b := a + 1"/></ForceSuccess></Sequence></BehaviorTree></root>`;
  const xml = edited(text, (file, { ForceSuccess }) => edits.extractSubtree(file, ForceSuccess, 'Part'));
  const { executor } = await rig();
  const { result } = executor.start(xml);
  expect(await result).toMatchObject({ status: 'SUCCEEDED', blackboard: { a: 2, b: 3 } });
});

test.for([3, 4])(
  'in version %i a node that is switched off is passed over, in a Sequence and in a Fallback',
  async (format) => {
    const text = `<root BTCPP_format="${format}"><BehaviorTree ID="Main"><Sequence>
    <Drive/><Fallback><AlwaysSuccess/><Work name="next"/></Fallback></Sequence></BehaviorTree></root>`;
    const toggled = (xml: string, tag: string) => edited(xml, (file, nodes) => edits.switchNode(file, nodes[tag]));
    const off = toggled(toggled(text, 'Drive'), 'AlwaysSuccess');
    const { executor, log } = await rig();
    expect([(await executor.start(off).result).status, log]).toEqual(['SUCCEEDED', ['0 next start', '100 next done']]);
    expect(toggled(toggled(off, 'Drive'), 'AlwaysSuccess').replace(/\n */g, '')).toBe(text.replace(/\n */g, ''));
  },
);

test('what cannot be done is refused with the reason', () => {
  const intoItself = (file, { Sequence, Fallback }) => edits.moveNode(file, Sequence, { parent: Fallback, index: 0 });
  expect(() => edited(FILE, intoItself)).toThrow('inside itself');
  expect(() => edited(FILE, (file, { A }) => edits.extractSubtree(file, A, 'Main'))).toThrow('already');
  expect(() => edited(FILE.replace('"4"', '"2"'), (file, { A }) => edits.switchNode(file, A))).toThrow('migrate');
  for (const pasted of ['hello', FILE]) expect(() => edits.blocksIn(pasted)).toThrow('no nodes');
});

test('a file is written back in its own encoding', () => {
  const wide = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le');
  expect(encodeLike(wide('é\r\nb'), 'é\nnew\nb')).toEqual(wide('é\r\nnew\r\nb'));
  expect(encodeLike(wide('é\n').swap16(), 'è\n')).toEqual(wide('è\n').swap16());
  expect(String(encodeLike(Buffer.from('a\r\nb\nc\r\n'), 'a\nb\nnew\nc\n'))).toBe('a\r\nb\nnew\nc\r\n');
});

const deliver = readFileSync('examples/warehouse/missions/deliver.xml', 'utf8');

test.for(
  Object.entries({
    plain: deliver,
    'with tabs': FILE,
    'with CRLF and a byte order mark': `\uFEFF${deliver.replaceAll('\n', '\r\n')}`,
    'on one line': deliver.replace(/\n */g, ''),
    'of version 3': deliver.replace('BTCPP_format="4"', '').replace(/<Script .*|_skipIf=".*"/g, ''),
  }),
)('random edits of a file, $0, give the intended tree and can be undone', ([, text]) => {
  expect(editAtRandom(Buffer.from(text), seededRandom(Number(process.env.SEED ?? 1)), 30)).toBeGreaterThan(10);
});
