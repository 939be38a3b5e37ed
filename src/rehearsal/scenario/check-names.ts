import { type Diagnostic, errorAt } from '../../text/diagnostic.js';
import type { YamlPath } from '../../text/parse-yaml.js';
import { MAX_PROBLEMS, throwProblems } from '../../text/problems.js';
import { didYouMean } from '../../text/suggest.js';
import { calledTree, nodesOf } from '../../tree/definition.js';
import { outputNames } from '../../tree/ports/output-writer.js';
import { subjectsOf } from '../expectations/expectation.js';
import { mayAttach } from '../run/profiles.js';
import type { Selector } from '../selector.js';
import type { RehearsalSetup } from '../setup.js';
import type { Script } from './scenario.js';

function outputProblems({ scenario, profiles }: RehearsalSetup, script: Script): Diagnostic[] {
  const { selector, outputs, outputsOnFailure, results = [], path } = script;
  const types = [...(profiles.matched.get(selector.text) ?? [])];
  if (types.length === 0) return [];
  const known = new Set(types.flatMap(({ ports }) => outputNames(ports)));
  const given = new Set(
    [outputs, outputsOnFailure, ...results.map((result) => result.outputs)].flatMap((all) => Object.keys(all ?? {})),
  );
  const advice =
    known.size > 0 ? `Its outputs are ${[...known].join(', ')}.` : 'An output is a port that is given a {key}.';
  return [...given]
    .filter((name) => !known.has(name))
    .map((name) => {
      const message = `${selector.text} has no output "${name}".${didYouMean(name, known, advice)}`;
      return errorAt(scenario.placeOf([...path, 'outputs', name], 'key'), 'unknown-port', message);
    });
}

/** The names and types of the nodes that the mission might yet build: those of its other trees, and those in plans. */
function namesElsewhere({ definitions, profiles, knownTypes }: RehearsalSetup): Set<string | undefined> {
  const nodes = definitions.flatMap(({ trees }) => trees.flatMap(({ root }) => nodesOf(root)));
  const hasPlans = profiles.fixed.some(({ hasCode, isBuiltin, type }) => hasCode && !isBuiltin && mayAttach(type));
  return new Set([
    ...nodes.flatMap((node) => [node.type, node.name, calledTree(node)]),
    ...(hasPlans ? knownTypes : []),
  ]);
}

/**
 * Refuses a scenario that names a node or an output which the mission lacks, since a misspelt name would pass for a
 * test that holds. It is called after a rehearsal, when attached trees have shown their nodes too.
 */
export function checkNames(setup: RehearsalSetup): void {
  const { scenario, profiles } = setup;
  const scripts = [
    ...scenario.scripts,
    ...scenario.events.flatMap(({ scripts = [], ends = [] }) => [...scripts, ...ends]),
  ];
  for (const { selector, ports } of scenario.possibilities.outputs) {
    scripts.push({ selector, outputs: ports, path: ['verify', 'outputs', selector.text] });
  }
  const uses: [Selector, YamlPath, ('key' | 'value')?][] = [];
  const paths = new Map([...scripts, ...scenario.mentions].map(({ selector, path }) => [selector, path]));
  for (const [selector, path] of paths) uses.push([selector, path, 'key']);
  for (const [index, { selector }] of scenario.faults.entries()) uses.push([selector, ['faults', index, 'leaf']]);
  for (const [index, expectation] of scenario.expectations.entries()) {
    for (const subject of subjectsOf(expectation)) uses.push([subject, ['expect', index]]);
  }

  const unmatched = uses.filter(([selector]) => selector.text !== '*' && !profiles.matched.has(selector.text));
  const elsewhere = unmatched.length > 0 ? namesElsewhere(setup) : new Set();
  const names = new Set(profiles.fixed.flatMap(({ label, id }) => [label.name, id]));
  const problems = scripts.flatMap((script) => outputProblems(setup, script));
  for (const [{ text }, path, part] of unmatched
    .filter(([{ text }]) => !elsewhere.has(text))
    .slice(0, MAX_PROBLEMS + 1)) {
    const advice = didYouMean(text.split('/').at(-1) ?? text, names, "Give a node's name, type or path.");
    problems.push(errorAt(scenario.placeOf(path, part), 'unknown-node', `The mission has no node "${text}".${advice}`));
  }
  throwProblems(problems.sort((a, b) => (a.line ?? 0) - (b.line ?? 0)));
}
