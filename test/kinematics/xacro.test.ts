// biome-ignore-all lint/suspicious/noTemplateCurlyInString: xacro writes its expressions so.
import { join } from 'node:path';
import { parseUrdf, readUrdf } from 'missiontree/kinematics';
import { describe, expect, test } from 'vitest';
import { folderWith } from '../cli-process.js';
import { refusal } from './robots.js';

const robot = (body, name = 'r') => `<robot name="${name}" xmlns:xacro="http://wiki.ros.org/xacro">\n${body}\n</robot>`;
const property = (name, value, more = '') => `<xacro:property name="${name}" value="${value}" ${more}/>`;
const macro = (name, params, body) => `<xacro:macro name="${name}" params="${params}">${body}</xacro:macro>`;
/** The name of the one link that a body makes. */
const nameFrom = (body, options = {}) => parseUrdf(robot(body), options).root;

describe('an expression gives what Python gives', () => {
  test.each([
    ['1 + 2 * 3', '7'],
    ['4 / 2', '2.0'],
    ['-7 // 2', '-4'],
    ['-7 % 3', '2'],
    ['7.5 // 2', '3.0'],
    ['-2 ** 2', '-4'],
    ['2 ** -1', '0.5'],
    ['2 ** 3 ** 2', '512'],
    ['1e-5', '1e-05'],
    ['1e16', '1e+16'],
    ['-0.0', '-0.0'],
    ['radians(90)', '1.5707963267948966'],
    ['math.floor(-pi)', '-4'],
    ['round(2.5), round(2.675, 2), round(0.125, 2)', '(2, 2.67, 0.12)'],
    ['1 &lt; 2 &lt;= 2 != 3', 'True'],
    ["0 or '' or 'c'", 'c'],
    ['not 1 == 1.0', 'False'],
    ["'a' if 1 in [0, True] else nowhere", 'a'],
    ["'b' not in 'abc', None is None", '(False, True)'],
    ["'abcdef'[1:-1:2] + 'xy'[::-1] + 'q'[-1]", 'bdyxq'],
    ["'_'.join(s.upper() for s in ' a  b '.split())", 'A_B'],
    ['[i * j for i, j in python.zip(range(3), (4, 5, 6)) if i]', '[5, 12]'],
    ["list(map(lambda x: float(x), xacro.tokenize('1, 2;3')))", '[1.0, 2.0, 3.0]'],
    ["dict(a=1, **dict(b=2)).get('c', dict(a=1).a)", '1'],
    ["'%s_%02d_%.2f' % ('a', 3, 1)", 'a_03_1.00'],
    ["max([1, 3], key=lambda x: -x), min(2, 1.5), int('7'), len('abc')", '(1, 1.5, 7, 3)'],
  ])('%s', (expression, text) => {
    expect(nameFrom(`<link name="\${${expression}}"/>`)).toBe(text);
  });
});

test.each([
  ['a property may use a later one', `${property('a', '${b + 1}')}${property('b', '2')}<link name="\${a}"/>`, '3'],
  [
    'or with lazy_eval its own last value',
    `${property('a', '1')}${property('a', '${a + 1}', 'lazy_eval="false"')}<link name="\${a}"/>`,
    '2',
  ],
  ['a default gives way', `${property('a', '1')}<xacro:property name="a" default="2"/><link name="\${a}"/>`, '1'],
  ['a quoted number stays a text', `${macro('m', 'a', '<link name="${a * 2}"/>')}<xacro:m a="'1'"/>`, '11'],
  [
    'parameters have defaults, and may be forwarded',
    `${property('b', 'x')}${macro('m', "a:='p q' b:=^ c:=^|${1 + 1}", '<link name="${a}${b}${c}"/>')}<xacro:m/>`,
    'p qx2',
  ],
  [
    'a macro may set its caller’s property',
    `${macro('m', '', property('a', '5', 'scope="parent"'))}<xacro:m/><link name="\${a}"/>`,
    '5',
  ],
  [
    'a macro may call itself',
    `${macro('m', 'n s', '<xacro:if value="${n}"><xacro:m n="${n - 1}" s="${s}x"/></xacro:if><xacro:unless value="${n}"><link name="${s}"/></xacro:unless>')}<xacro:call macro="\${'m'}" n="3" s="_"/>`,
    '_xxx',
  ],
  [
    'blocks',
    `${macro('m', '*one **all', '<gazebo><xacro:insert_block name="one"/></gazebo><xacro:insert_block name="all"/>')}<xacro:m><link name="a"/><any><link name="b"/></any></xacro:m>`,
    'b',
  ],
  [
    'a property’s block sees where it is put',
    `<xacro:property name="b"><link name="\${n}"/></xacro:property>${macro('m', 'n', '<xacro:insert_block name="b"/>')}<xacro:m n="c"/>`,
    'c',
  ],
  [
    'elements and attributes by name',
    '<xacro:element xacro:name="${\'link\'}"><xacro:attribute name="name" value="d"/></xacro:element>',
    'd',
  ],
  [
    'arguments',
    '<xacro:arg name="a" default="1"/><xacro:arg name="b" default="x$(arg a)"/><link name="${$(arg a) + 1}$(arg b)$(optenv NO_SUCH_NAME z)"/>',
    '8x7z',
  ],
  ['$(eval)', "<link name=\"$(eval '{}_{:02d}'.format('j', a + arg('a')))\"/>", 'j_14'],
  ['an escaped opening', '<link name="$${a}"/>', '${a}'],
  ['a package that is not there, and is not needed', `<gazebo file="$(find gone)/x.yaml"/><link name="\${'e'}"/>`, 'e'],
])('%s', (_, body, name) => {
  expect(nameFrom(body, { args: { a: 7 } })).toBe(name);
});

test('a vendor’s package is read as it lies in a workspace', async () => {
  const manifest = (name) => `<package><name>${name}</name></package>`;
  const cwd = folderWith({
    'src/Vendor_Repo/package.xml': manifest('arm_description'),
    'src/Vendor_Repo/config/big.yaml': 'joint: {y: 2, y: 0.5, upper: !degrees 90, fixed: no}',
    'src/Vendor_Repo/urdf/arm.urdf.xacro': robot(
      `<xacro:arg name="name" default="arm"/><xacro:arg name="size" default="small"/>
       <xacro:include filename="$(find parts)/*.xacro" ns="parts"/>
       <xacro:include filename="site.xacro" optional="true"/>
       <link name="base"/>
       <xacro:parts.hinge config="\${xacro.load_yaml('$(find arm_description)/config/$(arg size).yaml').joint}"/>`,
      '$(arg name)',
    ),
    'src/other/parts/package.xml': manifest('parts'),
    'src/other/parts/hinge.xacro': robot(
      property('speed', '3') +
        macro(
          'hinge',
          'config',
          `<link name="arm"/><joint name="j" type="\${'fixed' if config.fixed else 'revolute'}"><parent link="base"/><child link="arm"/>
           <origin xyz="0 \${config['y']} 0"/><limit upper="\${config.upper}" velocity="\${speed}"/></joint>`,
        ),
    ),
  });
  const file = join(cwd, 'src/Vendor_Repo/urdf/arm.urdf.xacro');
  expect(await readUrdf(file, { args: { size: 'big', nme: 'x' } })).toMatchObject({
    name: 'arm',
    joints: [
      {
        type: 'revolute',
        origin: { position: { y: 0.5 } },
        upper: Math.PI / 2,
        velocity: 3,
        place: { file: expect.stringMatching(/hinge.xacro$/), line: 2 },
      },
    ],
    warnings: [{ message: 'No file has the argument "nme". Did you mean "name"?' }],
  });
  await expect(readUrdf(file)).rejects.toThrow(/arm.urdf.xacro:6:8 error file-not-found: .*config\/small.yaml/);
});

test.each([
  ['<xacro:arm/>', /:2:1 error xacro: There is no macro "arm"/],
  ['<link name="${wdth}"/>', /:2:1 error xacro: \$\{wdth\} .*no property "wdth"/],
  ['<link name="$(arg side)"/>', /"side" has no value/],
  ['<link name="${1 +}"/>', /needs a value at its end/],
  ['<link name="${1 / 0}"/>', /divides by zero/],
  ['<link name="${a"/>', /never closed/],
  ['<link name="${\'\'.constructor}"/>', /no "constructor"/],
  ['<link name="${__import__(\'os\')}"/>', /no property "__import__"/],
  ['<xacro:if value="maybe"/>', /must be true or false/],
  ['<xacro:if value="1">${xacro.fatal(\'No such arm.\')}</xacro:if>', /No such arm/],
  ['<xacro:include filename="$(find gone)/a.xacro"/>', /:2:1 error unknown-package: .*"gone" was not found/],
  [`${property('a', '${a}')}<link name="\${a}"/>`, /"a" depends on itself/],
  [`${macro('m', 'side', '')}<xacro:m sid="1"/>`, /Did you mean "side"/],
  [`${macro('m', 'side', '')}<xacro:m/>`, /needs the parameter "side"/],
  [`${macro('m', '', '\n<link name="${x}"/>')}\n<xacro:m/>`, /:3:1 error .*called at robot.urdf:4:1/],
  [`${macro('m', '', '<xacro:m/>')}<xacro:m/>`, /too-large: .*nests/],
  [
    `${macro('m', 'n *b', '<xacro:if value="${n}"><xacro:m n="${n - 1}"><a><xacro:insert_block name="b"/><xacro:insert_block name="b"/></a></xacro:m></xacro:if>')}<xacro:m n="60"><a/></xacro:m>`,
    /too-large: .*elements/,
  ],
  ['<link name="${9 ** 9 ** 9}"/>', /too large/],
  ['<link name="${\'a\' * 10 ** 9}"/>', /may have 100000 items/],
  [`<link name="\${[len(s) for s in ['a' * 99999] for i in range(9999) if s.lower() == '']}"/>`, /too-large: .*steps/],
  ...[
    "map(list, ['a' * 99999] * 99999)",
    "sorted(['a' * 99999] * 99999, key=list)",
    'sum([[0]] * 99999, [])',
    'zip(*[range(99999)] * 9999)',
    'range(9999) in [range(9998) + [0]] * 99999',
    "map(('a' * 99999).find, ['b'] * 99999)",
  ].map((code) => [`<link name="\${${code}}"/>`, /too-large: .*steps/]),
  ['<link name="${(lambda f: f(f))(lambda f: f(f))}"/>', /too-large: .*nests/],
  [`<link name="\${${'('.repeat(999)}1${')'.repeat(999)}}"/>`, /may be 50 deep/],
])('mistake %# is named, with its place', (body, message) => {
  expect(refusal(() => nameFrom(body))).toMatch(message);
});
