import { warningAt } from '../../text/diagnostic.js';
import { builtinName } from '../../tree/builtins.js';
import type { Blueprint } from '../../tree/compile/blueprint.js';
import { type CheckContext, constantOf, nameOf } from './check-context.js';
import { Chance, constantAnswer, type End, type Foresight, goesOnAt } from './outcomes.js';

/** A node that cannot run, and why. */
type Finding = readonly [Blueprint | undefined, string];

/** Reports a node, or children of it, that can never run. */
export function checkDeadBranches(node: Blueprint, foresight: Foresight, { report }: CheckContext): void {
  for (const [dead, reason] of [...byGuards(node), ...byParent(node, foresight)]) {
    if (!dead) continue;
    const { type, position } = dead.definition;
    report(warningAt(position, 'dead-branch', `This ${type} can never run: ${reason}.`));
  }
}

function byGuards(node: Blueprint): Finding[] {
  const { scripts } = node;
  if (!scripts) return [];
  if (constantAnswer(scripts._while) === false) return [[node, 'its _while is always false']];
  const guard = (['_failureIf', '_successIf', '_skipIf'] as const).find((name) => constantAnswer(scripts[name]));
  return guard ? [[node, `its ${guard} is always true`]] : [];
}

function byParent(node: Blueprint, foresight: Foresight): Finding[] {
  const { children, type } = node;
  const [first, second, third] = children;
  if (!first) return [];
  const cannot = (child: Blueprint, end: End) => foresight.of(child)[end] === Chance.never;
  const because = (child: Blueprint, end: End): string => {
    const verb =
      cannot(child, 'SUCCESS') && cannot(child, 'FAILURE') ? 'ends' : end === 'SUCCESS' ? 'succeeds' : 'fails';
    return `${nameOf(child)} never ${verb}`;
  };
  const unless = (end: End, dead: Blueprint): Finding[] => (cannot(first, end) ? [[dead, because(first, end)]] : []);

  const goOn = goesOnAt(node);
  if (goOn) {
    const at = children.findIndex((child) => cannot(child, goOn) && !foresight.of(child).SKIPPED);
    return at === -1 ? [] : [[children[at + 1], `${because(children[at], goOn)}, so the ${type.type} gets no further`]];
  }
  if (type.flow === 'branch') return [...unless('SUCCESS', second), ...unless('FAILURE', third)];
  if (type.flow === 'choice' && builtinName(type)) return repeatedCases(node);
  switch (builtinName(type)) {
    case 'RecoveryNode':
      return constantOf(node, 'number_of_retries') === 0
        ? [[second, 'number_of_retries is 0']]
        : unless('FAILURE', second);
    case 'Repeat':
      return constantOf(node, 'num_cycles') === 0 ? [[first, 'num_cycles is 0']] : [];
    case 'RetryUntilSuccessful':
      return constantOf(node, 'num_attempts') === 0 ? [[first, 'num_attempts is 0']] : [];
    case 'Precondition':
      return constantAnswer(constantOf(node, 'if')) === false ? [[first, 'the Precondition is always false']] : [];
    case 'TryCatch': {
      const isSafe = children.slice(0, -1).every((child) => cannot(child, 'FAILURE'));
      return second && isSafe && constantOf(node, 'catch_on_halt') === false
        ? [[children.at(-1), 'nothing before it can fail']]
        : [];
    }
    default:
      return [];
  }
}

function repeatedCases(node: Blueprint): Finding[] {
  const cases = node.children.slice(0, -1).map((_, index) => constantOf(node, `case_${index + 1}`));
  return cases.flatMap((value, index): Finding[] => {
    const earlier = cases.indexOf(value);
    return value !== undefined && earlier < index
      ? [[node.children[index], `case_${earlier + 1} is "${value}" too`]]
      : [];
  });
}
