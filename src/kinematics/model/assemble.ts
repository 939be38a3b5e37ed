import { type Diagnostic, errorAt, InputError } from '../../text/diagnostic.js';
import { hasEnoughProblems, throwProblems } from '../../text/problems.js';
import { didYouMean } from '../../text/suggest.js';
import { HELD } from './defects.js';
import type { Joint, Link, Robot } from './robot.js';

/**
 * Makes a robot of its parts: finds the root, puts the joints in order, and points each mimic at a joint that is none.
 *
 * @throws InputError unless the parts form one tree.
 */
export function assemble(parts: Omit<Robot, 'root'>): Robot {
  const { links, joints, file } = parts;
  if (links.length === 0) throw InputError.at({ file }, 'no-links', 'The robot has no <link>. Add at least one.');
  throwProblems([...duplicates('link', links), ...duplicates('joint', joints), ...badEnds(links, joints)]);

  const parentJoint = new Map(joints.map((joint) => [joint.child, joint]));
  const roots = links.filter((link) => !parentJoint.has(link.name));
  const ordered = fromTheRoots(roots, joints);
  if (ordered.length < joints.length) {
    const reached = new Set(ordered);
    throw cycleAbove(joints.find((joint) => !reached.has(joint)) as Joint, parentJoint);
  }
  if (roots.length > 1) {
    const [first, second] = roots;
    const message = `No joint joins the links "${first.name}" and "${second.name}". Add one, or remove the spare link.`;
    throw InputError.at(second.place, 'several-roots', message);
  }
  return { ...parts, root: roots[0].name, joints: withMimicsResolved(ordered) };
}

function* duplicates(kind: string, parts: readonly (Link | Joint)[]): Iterable<Diagnostic> {
  const seen = new Set<string>();
  for (const { name, place } of parts) {
    if (seen.has(name)) yield errorAt(place, `duplicate-${kind}`, `Two ${kind}s are named "${name}". Rename one.`);
    seen.add(name);
  }
}

function badEnds(links: readonly Link[], joints: readonly Joint[]): Diagnostic[] {
  const names = new Set(links.map((link) => link.name));
  const carriers = new Map<string, string>();
  const errors: Diagnostic[] = [];
  for (const { name, parent, child, place } of joints) {
    if (hasEnoughProblems(errors)) break;
    for (const link of [parent, child].filter((end) => !names.has(end))) {
      const hint = didYouMean(link, names, `Add <link name="${link}"/>.`);
      errors.push(errorAt(place, 'unknown-link', `The joint "${name}" names the unknown link "${link}".${hint}`));
    }
    if (carriers.has(child)) {
      const message =
        `The link "${child}" is the child of both "${carriers.get(child)}" and "${name}", which closes a cycle. ` +
        'A URDF is a tree: remove one of the two, and couple the joints of a linkage with <mimic>.';
      errors.push(errorAt(place, 'cycle', message));
    }
    carriers.set(child, name);
  }
  return errors;
}

/** The joints that can be reached from a root, parents first. */
function fromTheRoots(roots: readonly Link[], joints: readonly Joint[]): Joint[] {
  const children = new Map<string, Joint[]>();
  for (const joint of joints) {
    if (!children.has(joint.parent)) children.set(joint.parent, []);
    children.get(joint.parent)?.push(joint);
  }
  const ordered = roots.flatMap((root) => children.get(root.name) ?? []);
  for (const joint of ordered) for (const next of children.get(joint.child) ?? []) ordered.push(next);
  return ordered;
}

function cycleAbove(start: Joint, parentJoint: ReadonlyMap<string, Joint>): InputError {
  const walked = new Set<Joint>();
  let joint = start;
  for (; !walked.has(joint); joint = parentJoint.get(joint.parent) as Joint) walked.add(joint);
  const cycle = [...walked].slice([...walked].indexOf(joint)).reverse();
  const route = [cycle[0].parent, ...cycle.map(({ child }) => child)].join(' -> ');
  const message = `The links form a cycle: ${route}. A URDF is a tree: remove one joint, such as "${joint.name}".`;
  return InputError.at(joint.place, 'cycle', message);
}

function withMimicsResolved(joints: readonly Joint[]): Joint[] {
  const byName = new Map(joints.map((joint) => [joint.name, joint]));
  return joints.map((joint) => {
    if (!joint.mimic) return joint;
    const held = (defect: Diagnostic): Joint => ({ ...joint, ...HELD, defect });
    let { mimic } = joint;
    for (let hops = 0; hops < joints.length; hops++) {
      const leader = byName.get(mimic.joint);
      if (leader?.defect) return held(leader.defect);
      if (!leader || leader.type === 'fixed') {
        const hint = didYouMean(mimic.joint, byName.keys(), 'Name a joint that moves.');
        const message = `The joint "${joint.name}" mimics "${mimic.joint}", which is ${leader ? 'fixed' : 'unknown'}.`;
        return held(errorAt(joint.place, 'bad-mimic', message + hint));
      }
      if (!leader.mimic) {
        byName.set(joint.name, { ...joint, mimic });
        return { ...joint, mimic };
      }
      const { multiplier, offset } = leader.mimic;
      mimic = {
        joint: leader.mimic.joint,
        multiplier: mimic.multiplier * multiplier,
        offset: mimic.multiplier * offset + mimic.offset,
      };
    }
    const message = `The <mimic> of "${joint.name}" leads round in a cycle. One of those joints must be driven.`;
    return held(errorAt(joint.place, 'bad-mimic', message));
  });
}
