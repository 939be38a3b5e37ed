import {
  action,
  checkMission,
  condition,
  formatDiagnostic,
  input,
  output,
  parseMission,
  syncAction,
} from 'missiontree';
import { planning } from 'missiontree/planning';
import { describe, expect, test } from 'vitest';
import { missionXml } from './outline.js';

const box = { name: 'box', parse: JSON.parse, accept: (value) => value };
const run = async () => {};
const nodes = [
  action('Drive', { ports: { speed: input.number({ default: 1 }) }, run }),
  action('Grasp', { ports: { target: input(box) }, run }),
  action('Detect', { ports: { found: output(box), score: output.number() }, run }),
  syncAction('Count', { pure: true, ports: { total: input.integer({ optional: true }) }, run() {} }),
  condition('IsOk', { test: () => true }),
];
const plugin = { name: 'p', nodes: [action('Wait', { ports: { seconds: input.number() }, run })] };

const tree = (id, body) => `<BehaviorTree ID="${id}">${body}</BehaviorTree>`;
const models = (entries) => `<TreeNodesModel>${entries}</TreeNodesModel>`;
const seq = (...children) => `<Sequence>${children.join('\n')}</Sequence>`;

/** Each problem as `line severity code: message`. */
function check(body, { rest = '', format = 4, ...options } = {}) {
  const found = checkMission(missionXml(body, { format, rest }), { nodes, plugins: [plugin], ...options });
  return found.map(({ line, severity, code, message }) => `${line} ${severity} ${code}: ${message}`);
}

function finds(body, options, ...expected) {
  expect(check(body, options)).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
}

test('every problem is found in one pass, in the order of the lines', () => {
  const body = seq(
    '<Drvie/>',
    '<Drive sped="1"/>',
    '<Grasp/>',
    '<Drive speed="1,5"/>',
    '<Inverter><IsOk/><IsOk/></Inverter>',
    '<Script code="a := (1"/>',
    '<SubTree ID="Main"/>',
    '<SubTree ID="Mian"/>',
    '<Parallel success_count="3"><IsOk/><IsOk/></Parallel>',
    '<Action/>',
  );
  finds(
    body,
    {},
    /^1 error unknown-node.*"Drive"\?/,
    /^2 error unknown-port.*"speed"\?/,
    /^3 error missing-port/,
    /^4 error bad-literal/,
    /^5 error child-count/,
    /^6 error bad-script/,
    /^7 error subtree-cycle: .*Main > Main/,
    /^8 error unknown-tree.*"Main"\?/,
    /^9 error bad-literal: success_count is 3/,
    /^10 error missing-id/,
  );
});

test('XML that cannot be read is a problem like any other', () => {
  expect(checkMission('<root>\n<a></root>', { file: 'm.xml' }).map(formatDiagnostic)).toEqual([
    expect.stringContaining('m.xml:2:4 error bad-xml'),
  ]);
});

test('one of several ports may be needed', () => {
  const ports = { a: input.number({ optional: true }), b: input.number({ optional: true }) };
  const nodes = [action('Go', { ports, needsOneOf: ['a', 'b'], run })];
  finds(seq('<Go b="1"/>', '<Go/>'), { nodes }, /^2 error missing-port: Go needs the port "a" or "b"/);
});

test('a file with nothing in it does not pass in silence', () => {
  expect(checkMission('<root/>')).toMatchObject([{ severity: 'warning', code: 'no-tree' }]);
});

test('trees that nothing calls are checked too', () => {
  finds('<IsOk/>', { rest: tree('Spare', '<IsOK/>') }, /error unknown-node/);
});

test('version 2 only warns of an attribute that it would ignore', () => {
  finds('<Drive fast="1"/>', { format: 2 }, /warning unknown-port/);
});

describe('nodes without code', () => {
  const lift = models('<Action ID="Lift"><input_port name="height" type="double"/></Action>');

  test('a model stands for the node, in the file or beside it', () => {
    finds(
      seq('<Lift/>', '<Lift height="HIGH"/>', '<Lift height="2m"/>'),
      { rest: lift },
      /^3 warning bad-literal.*out of date/,
    );
    finds('<Lift hieght="1"/>', { models: [`<root>${lift}</root>`] }, /error unknown-port.*"height"\?/);
    finds('<Lift><IsOk/></Lift>', { models: [`<root>${lift}</root>`] }, /error child-count/);
  });

  test("what only the file's own model speaks against is a warning, since an editor may have left it there", () => {
    finds('<Lift camera="head"/>', { rest: lift }, /warning unknown-port.*out of date/);
    finds('<Lift><IsOk/></Lift>', { rest: lift }, /warning child-count/);
    finds(seq('<Lift camera="head"/>', '<Drive sped="1"/>'), { rest: lift }, /^1 warning/, /^2 error unknown-port/);
    const wait = models('<Action ID="Wait"><input_port name="seconds"/></Action>');
    finds('<Wait secnds="1"/>', { rest: wait }, /error unknown-port/);
  });

  test('on a port with no type, what looks like a broken number gets a warning', () => {
    const rest = models('<Action ID="Lift"><input_port name="a"/><input_port name="b" default="1"/></Action>');
    finds(
      seq('<Lift a="1,5"/>', '<Lift b="1x5"/>', '<Lift a="10.0.0.1" b="auto"/>'),
      { rest },
      /^1 warning bad-literal/,
      /^2 warning/,
    );
  });

  test('a port that Groot left empty passes before version 4 only', () => {
    finds('<Lift height=""/>', { rest: lift, format: 3 });
    finds('<Drive speed=""/>', { format: 3 });
    finds('<Drive speed=""/>', {}, /error bad-literal/);
    finds('<Wait seconds=""/>', { format: 3 }, /error bad-literal/);
  });

  test("a model overrides a plugin's node, but not the user's own or a built-in one", () => {
    const rest = models(
      ['Wait', 'Drive', 'Sleep'].map((id) => `<Action ID="${id}"><input_port name="ms"/></Action>`).join(''),
    );
    finds(seq('<Wait ms="1"/>', '<Drive ms="1"/>', '<Sleep msec="1" ms="1"/>'), { rest }, /^2 error/, /^3 error/);
  });

  test('allowUnknown warns once of each unknown node, and of misfits with a plugin alone', () => {
    const body = seq('<Lift a="1"/>', '<Lift b="2"/>', '<Wait seconds="1" ms="1"/>', '<Drive ms="1"/>');
    finds(
      body,
      { allowUnknown: true },
      /^1 warning unknown-node/,
      /^3 warning unknown-port.*your own Wait/,
      /^4 error/,
    );
    finds(body, {}, /^1 error/, /^2 error/, /^3 error/, /^4 error/);
  });

  test('a long form still says how many children its node takes', () => {
    finds(
      '<Decorator ID="Odd"><IsOk/><IsOk/></Decorator>',
      { allowUnknown: true },
      /unknown-node/,
      /error child-count/,
    );
  });

  test('an absent tree is an error, unless it has a model', () => {
    finds('<SubTree ID="Go"/>', { allowUnknown: true }, /error unknown-tree/);
    finds('<SubTree ID="Go"/>', { rest: models('<SubTree ID="Go"/>') }, /warning unknown-tree/);
  });
});

describe('keys', () => {
  test('a key that nothing writes, unless the mission is given it', () => {
    finds('<Drive speed="{v}"/>', {}, /warning never-written.*--set v/);
    finds('<Drive speed="{v}"/>', { given: ['v'] });
    finds('<IsOk _skipIf="mode == FAST"/>', { given: ['mode'], enums: { FAST: 1 } });
  });

  test('a misspelt key is reported at both ends', () => {
    const body = seq('<Detect found="{target}"/>', '<Grasp target="{tagret}"/>');
    finds(body, {}, /^1 warning similar-key.*"tagret"\?/, /^2 warning never-written.*"target"\?/);
  });

  test('an output that nothing reads is held against the name of its port and its node', () => {
    const ports = { error_code_id: output.number(), feedback: output.number(), pose: output.number() };
    const options = { nodes: [...nodes, action('BackUpSlowly', { ports, run })] };
    const node = (port, key) => `<BackUpSlowly ${port}="{${key}}"/>`;
    finds(node('error_code_id', 'bakcup_error_code'), options, /similar-key.*mean "backup_error_code"/);
    finds(node('error_code_id', 'back_up_eror_code'), options, /similar-key.*mean "back_up_error_code"/);
    finds(node('feedback', 'feedbak'), options, /similar-key.*mean "feedback"/);
    for (const key of ['backup_error_code', 'back_up_error_code', 'backup_error_code2', 'other_error_code']) {
      finds(node('error_code_id', key), options);
    }
    for (const key of ['feedbackA', '_feedback', 'Feedback']) finds(node('feedback', key), options);
    finds(node('pose', 'post'), options);
    finds(seq(node('feedback', 'feedbak'), '<Drive speed="{feedbak}"/>'), options);
  });

  test('it shows even between nodes that are unknown', () => {
    const found = check(seq('<A x="{path}"/>', '<B y="{path}"/>', '<C z="{pth}"/>'), { allowUnknown: true });
    expect(found.filter((line) => !line.includes('unknown-node'))).toEqual([
      expect.stringMatching(/^3 warning similar-key/),
    ]);
  });

  test.each([
    ['pose1', 'pose2'],
    ['vel_x', 'vel_y'],
    ['poseA', 'poseB'],
    ['goal', 'goals'],
  ])('%s and %s are two keys', (a, b) => {
    finds(`<Script code="${a} := 1; ${b} := 2"/>`, {});
  });

  test('a key that is written only later', () => {
    finds(seq('<Drive speed="{v}"/>', '<Script code="v := 1"/>'), {}, /^1 warning written-later.*Script \(line 2\)/);
    finds('<Script code="n += 1; n := 0"/>', {}, /written-later/);
  });

  test('but not if a parallel branch writes it, or a loop brings it round to an optional port', () => {
    finds('<Parallel><Grasp target="{t}"/><Detect found="{t}"/></Parallel>', {});
    finds(`<Repeat num_cycles="2">${seq('<Count total="{n}"/>', '<Script code="n := 1"/>')}</Repeat>`, {});
    finds(
      `<Repeat num_cycles="2">${seq('<Grasp target="{t}"/>', '<Detect found="{t}"/>')}</Repeat>`,
      {},
      /written-later/,
    );
  });

  test('= does not create a key', () => {
    finds('<Script code="n = 1"/>', {}, /never-written.*Write := to create it/);
  });

  test('braces on output_key are pointed out', () => {
    finds('<SetBlackboard output_key="{k}" value="1"/>', {}, /never-written.*output_key="k"/);
  });

  describe('through subtrees', () => {
    const rest = tree('Pick', '<Grasp target="{target}"/>');
    const call = (attributes) => seq('<Detect found="{target}"/>', `<SubTree ID="Pick" ${attributes}/>`);

    test.each(['target="{target}"', 'target="{=}"', 'target="{@target}"', '_autoremap="true"'])('%s passes', (how) => {
      finds(call(how), { rest });
    });

    test('a key that is not passed can never be set', () => {
      finds(call(''), { rest }, /error never-written.*add target="\{target\}" to SubTree "Pick"/);
    });

    test('a port that the tree does not use', () => {
      finds(call('_autoremap="1" traget="{target}"'), { rest }, /warning unknown-port.*"target"\?/);
    });

    test("version 3's link is text in version 4", () => {
      finds(call('target="target"'), { rest, format: 3 });
      finds(call('target="target"'), { rest }, /error bad-literal/, /warning text-or-key/);
    });

    test('text is read by the port that it reaches', () => {
      const nested = tree('Outer', '<SubTree ID="Inner" v="{speed}"/>') + tree('Inner', '<Drive speed="{v}"/>');
      finds('<SubTree ID="Outer" speed="0.5"/>', { rest: nested });
      finds('<SubTree ID="Outer" speed="fast"/>', { rest: nested }, /error bad-literal.*port "speed" of Drive/);
    });

    test("a subtree's model demands its ports in version 4 alone", () => {
      const modelled = tree('Go', '<IsOk/>') + models('<SubTree ID="Go"><input_port name="to"/></SubTree>');
      finds('<SubTree ID="Go"/>', { rest: modelled }, /error missing-port/);
      finds('<SubTree ID="Go"/>', { rest: modelled, format: 3 });
    });
  });

  test('types that clash', () => {
    finds(seq('<Detect found="{x}"/>', '<Drive speed="{x}"/>'), {}, /^2 error type-clash.*as number.*as box/);
    finds(seq('<Detect score="{x}"/>', '<Count total="{x}"/>'), {}, /^2 warning type-clash/);
    finds(seq('<Detect score="{x}"/>', '<Drive speed="{x}"/>', '<Log message="{x}"/>'), {});
    finds(seq('<SetBlackboard output_key="x" value="far"/>', '<Drive speed="{x}"/>'), {}, /^1 warning bad-literal/);
  });

  test('types of C++ clash too, however they are spelt', () => {
    const node = (id, port, type) => `<Action ID="${id}"><${port}_port name="p" type="${type}"/></Action>`;
    const typed = (from, to) => ({
      models: [`<root>${models(node('A', 'output', from) + node('B', 'input', to))}</root>`],
    });
    const body = seq('<A p="{x}"/>', '<B p="{x}"/>');
    finds(body, typed('nav_msgs::msg::Path_<std::allocator<void> >', 'nav_msgs::msg::Path'));
    finds(body, typed('uint16', 'unsigned short'));
    finds(body, typed('nav_msgs::msg::Path', 'double'), /error type-clash/);
    finds(body, typed('nav_msgs::msg::Path', 'geometry_msgs::msg::Pose'), /warning type-clash/);
  });
});

describe('dead branches', () => {
  test.each([
    '<Sequence><AlwaysFailure/>\n<Drive/></Sequence>',
    '<Fallback><ForceSuccess><Drive/></ForceSuccess>\n<Drive/></Fallback>',
    '<Fallback><Inverter><Sequence><IsOk/><AlwaysFailure/></Sequence></Inverter>\n<Drive/></Fallback>',
    '<Sequence><Repeat num_cycles="-1"><Drive/></Repeat>\n<Drive/></Sequence>',
    '<Sequence><KeepRunningUntilFailure><Drive/></KeepRunningUntilFailure>\n<Drive/></Sequence>',
    '<IfThenElse><AlwaysSuccess/><Drive/>\n<Drive/></IfThenElse>',
    '<RecoveryNode><Sleep msec="1"/>\n<Drive/></RecoveryNode>',
    '<Switch2 variable="a" case_1="x" case_2="x"><Drive/>\n<Drive/><Drive/></Switch2>',
    '<Repeat num_cycles="0">\n<Drive/></Repeat>',
    '\n<Drive _skipIf="true"/>',
  ])('%s', (body) => finds(body, {}, /^2 warning dead-branch/));

  test.each([
    '<Sequence><AlwaysFailure _skipIf="a"/><Drive/></Sequence>',
    '<Fallback><AlwaysSuccess _failureIf="a"/><Drive/></Fallback>',
    '<Fallback><Timeout msec="1"><Sleep msec="9"/></Timeout><Drive/></Fallback>',
    '<Fallback><Repeat num_cycles="-1"><Drive/></Repeat><Drive/></Fallback>',
  ])('but not %s', (body) => finds(body, { given: ['a'] }));
});

describe('traps', () => {
  test('a slow child before another in a reactive control', () => {
    const body = '<ReactiveSequence><Drive name="ask"/>\n<Drive name="go"/></ReactiveSequence>';
    finds(body, {}, /^1 warning slow-reactive-child: Drive "ask" \(line 1\) takes time.*Drive "go" \(line 2\)/);
    finds(
      '<ReactiveSequence><Finally><Count/><Count/></Finally><Drive/></ReactiveSequence>',
      {},
      /Finally.*takes time/,
    );
    finds('<ReactiveSequence><Ask/><Drive/></ReactiveSequence>', { rest: models('<Action ID="Ask"/>') }, /If Ask/);
  });

  test.each([
    '<ReactiveSequence><IsOk/><Count/><Drive/></ReactiveSequence>',
    '<ReactiveSequence><Drive _skipIf="a"/><Drive/></ReactiveSequence>',
    '<ReactiveFallback><Sequence><IsOk/><Drive/></Sequence><Drive/></ReactiveFallback>',
    '<ReactiveSequence><Fallback><IsOk/><Drive/></Fallback><Drive/></ReactiveSequence>',
  ])('but not %s', (body) => finds(body, { given: ['a'] }));

  test('an async cleanup under catch_on_halt', () => {
    finds('<TryCatch catch_on_halt="true"><Drive/><Drive/></TryCatch>', {}, /cleanup-cut-short.*never begin.*Finally/);
    finds('<TryCatch catch_on_halt="true"><Drive/><Count/></TryCatch>', {});
    finds('<TryCatch><Drive/><Drive/></TryCatch>', {});
    const unknown = '<TryCatch catch_on_halt="true"><Drive/><Sequence><IsUp/><StowArm/></Sequence></TryCatch>';
    finds(unknown, { allowUnknown: true }, /cleanup-cut-short.*StowArm.*if it takes time/, /IsUp/, /StowArm/);
  });

  test('a Precondition that can be halted, also from the caller of its tree', () => {
    const guarded = (child) => ({ given: ['a'], rest: tree('Go', `<Precondition if="@a">${child}</Precondition>`) });
    const body = '<Timeout msec="5"><SubTree ID="Go"/></Timeout>';
    finds(body, guarded('<Drive/>'), /warning guard-read-once.*_while/);
    finds(body, guarded('<Count/>'));
    finds('<SubTree ID="Go"/>', guarded('<Drive/>'));
  });
});

test('subtrees that multiply are refused without being expanded', () => {
  const level = (n) =>
    tree(`T${n}`, seq(`<SubTree ID="T${n + 1}" a="1"/>`, `<SubTree ID="T${n + 1}" _autoremap="1"/>`));
  const rest = Array.from({ length: 60 }, (_, n) => level(n)).join('') + tree('T60', '<Drive speed="{a}"/>');
  expect(check('<SubTree ID="T0"/>', { rest })[0]).toMatch(/^1 error tree-too-large/);
});

test("a tree that nothing calls, such as a plan's action, may read the main tree's keys with @", () => {
  const xml = `<root BTCPP_format="4" main_tree_to_execute="Main">
    <BehaviorTree ID="pick"><ScriptCondition code="@tries + @weight + speed"/></BehaviorTree>
    <BehaviorTree ID="Main"><Script code="tries := 0; speed := 1"/></BehaviorTree>
  </root>`;
  expect(
    checkMission(xml)
      .map(({ message }) => /"(.+?)"/.exec(message)[1])
      .sort(),
  ).toEqual(['@weight', 'speed']);
});

test('a node that has lost its "<" does not vanish in silence', () => {
  finds(seq('<IsOk/>', 'Drive speed="2"/>', '<IsOk/>'), {}, /^2 warning ignored-text.*Drive speed.*lacks its "<"/);
  finds(seq('<IsOk/>', '<IsOk/> then wait'), {}, /^2 warning ignored-text.*then wait.*make it a comment/);
  finds(seq('<IsOk/>', '<<<<<<< HEAD', '<IsOk/>'), {}, /^2 error bad-xml.*merge conflict/);
});

test('a tree that the caller names must be there', () => {
  finds('<IsOk/>', { tree: 'Mian' }, /error unknown-tree.*Did you mean "Main"/);
  finds('<IsOk/>', { tree: 'Main' });
});

test('a wrong argument is named', () => {
  expect(() => checkMission(Buffer.from('<root/>'))).toThrow('A mission is a string of XML');
  expect(() => checkMission('<root/>', { format: '2' })).toThrow('format is "2". It must be the number 2, 3 or 4.');
  expect(() => checkMission('<root/>', { models: [Promise.resolve()] })).toThrow('Each of "models" is a string');
});

describe('&& and || in one script', () => {
  const given = ['a', 'b', 'c', 'd'];
  const escaped = (code) => code.replaceAll('&', '&amp;');

  test.each([
    ['a || b && c', 'a || (b && c)'],
    ['a && b || c && d', 'a && b || (c && d)'],
    ['a || !b && c == 1 && d || a', 'a || (!b && c == 1 && d) || a'],
    ['a || (b) && (c || d && a)', 'a || ((b) && (c || (d && a)))'],
    ["x := a ? b || c && d : '😀'; x || a && b", "x := a ? b || (c && d) : '😀'; x || (a && b)"],
  ])('%s is warned of, and %s is not', (code, mended) => {
    const found = check(`<ScriptCondition code="${escaped(code)}"/>`, { given });
    expect(found).toEqual([expect.stringMatching(/^1 warning mixed-logic: In code, /)]);
    expect(found[0]).toContain(`Write "${mended}"`);
    finds(`<ScriptCondition code="${escaped(mended)}"/>`, { given });
    finds(`<IsOk _skipIf="${escaped(code)}"/>`, { given }, /mixed-logic: In _skipIf, /);
  });

  test.each(['a && b || c', '(a || b) && c', 'a || b ? c && d : a', 'x := a || b; x && c', "a || b == '&&'"])(
    '%s means the same in every version',
    (code) => finds(`<ScriptCondition code="${escaped(code)}"/>`, { given }),
  );
});

test.each([
  ['<Drive _skipif="a"/>', /error unknown-attribute.*"_skipIf"/],
  ['<Drive _whlie="a"/>', /error unknown-attribute.*"_while"/],
  ['<Drive _failIf="a"/>', /error unknown-attribute.*_failureIf/],
  ['<Drive _onFail="a := 1"/>', /error unknown-attribute.*"_onFailure"/],
  ['<Drive _cost="3" _description="x" _uid="2"/>', /warning unknown-attribute.*"_post"/],
])('a misspelt script is no note: %s', (body, problem) => {
  finds(body, {}, problem);
});

test('a guard that has lost its underscore is no key of a subtree', () => {
  expect(check('<SubTree ID="T" skipIf="a"/>', { rest: tree('T', '<Drive/>') })).toContainEqual(
    expect.stringMatching(/error unknown-attribute.*"_skipIf"/),
  );
});

test('a value that version 3 takes for a key is not to be given with --set', () => {
  const rest = tree('T', '<Wait seconds="{t}"/>');
  finds('<SubTree ID="T" t="0"/>', { rest, format: 3 }, /"0" looks like a value.*<SubTreePlus>\.$/);
});

test("a plugin's trees are checked, with the keys that it gives them", () => {
  const body = seq('<Drive sped="1"/>', '<Wait seconds="{time}"/>', '<Wait seconds="{other}"/>');
  const trees = [parseMission(`<root BTCPP_format="4">${tree('Body', body)}</root>`)];
  finds('<IsOk/>', { plugins: [{ ...plugin, trees }] }, /error unknown-port/);
  const keysGivenTo = (id) => (id === 'Body' ? ['time'] : undefined);
  finds('<IsOk/>', { plugins: [{ ...plugin, trees, keysGivenTo }] }, /error unknown-port/, /never-written.*"other"/);
});

test("an action's body is given its arguments", () => {
  const file = (id, body) => `<root BTCPP_format="4">${tree(id, body)}</root>`;
  const move = parseMission(file('MainTree', seq('<Drive speed="{arg0}"/>', '<Wait seconds="{arg1}"/>')));
  const declared = { parameters: '?to', effect: '(at ?to)' };
  const plugins = [plugin, planning({ actions: { move: { ...declared, body: move }, rest: declared } })];
  const rest = tree('Rest', '<Wait seconds="{to}"/>');
  finds('<AchieveGoal goal="(and)"/>', { plugins, rest }, /^2 warning never-written: Wait reads "arg1"/);
});

test('of several trees, the one that no other calls is the main one', () => {
  const mainOf = (...trees) => parseMission(`<root BTCPP_format="4">${trees.join('')}</root>`).mainTree;
  expect(mainOf(tree('Part', '<Drive/>'), tree('Whole', '<SubTree ID="Part"/>'))).toBe('Whole');
  expect(mainOf(tree('Drive', '<Drive/>'), tree('Other', '<IsOk/>'))).toBeUndefined();
});
