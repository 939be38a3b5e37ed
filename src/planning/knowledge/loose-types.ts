import type { Atom, Domain, Problem, Signature, TypedName } from '../pddl/model.js';
import { TypeHierarchy } from '../pddl/object-types.js';
import { walkCondition } from '../pddl/walk.js';

/**
 * The domain without the types of those predicates and functions that its effects or the problem use with other types.
 * The reader forgives such uses, so the knowledge base must take their facts too.
 */
export function withLooseTypes(domain: Domain, problem: Problem | undefined): Domain {
  const hierarchy = new TypeHierarchy(domain.types);
  const signatures = new Map(
    [...domain.predicates, ...domain.functions].map((signature) => [signature.name, signature]),
  );
  const misused = new Set<string>();
  const check = (atoms: readonly Atom[], terms: readonly TypedName[]) => {
    const typesOf = new Map([...domain.constants, ...terms].map(({ name, types }) => [name, types]));
    for (const { name, args } of atoms) {
      const fits = (term: string, i: number) =>
        typesOf.get(term)?.every((type) => hierarchy.fits([type], signatures.get(name)?.parameters[i].types ?? [])) ??
        true;
      if (!args.every(fits)) misused.add(name);
    }
  };
  for (const { parameters, effects } of domain.actions) {
    for (const { variables, changes } of effects) check(changes, [...parameters, ...variables]);
  }
  if (problem) {
    const atoms: Atom[] = [...problem.facts, ...problem.fluents, ...problem.timedFacts];
    walkCondition(problem.goal, (part) => part.kind === 'fact' && atoms.push(part));
    check(atoms, problem.objects);
  }
  const loosen = (signature: Signature): Signature =>
    misused.has(signature.name)
      ? { ...signature, parameters: signature.parameters.map(({ name }) => ({ name, types: ['object'] })) }
      : signature;
  return { ...domain, predicates: domain.predicates.map(loosen), functions: domain.functions.map(loosen) };
}
