import { action, createExecutor, input, VirtualClock } from 'missiontree';
import { parseDomain, parseProblem, planning } from 'missiontree/planning';
import { missionOf } from '../run-tree.js';
import { solveHere } from './solve-here.js';

/** The built-in planner without its worker, which takes longer to start than these tasks take to solve. */
export const plannerHere = { name: 'here', plan: (domain, problem) => solveHere({ domain, problem }) };

/** A stand-in that takes `takes(action)` milliseconds, or fails if that throws, and writes what happens into the log. */
export function standIn(log: string[], takes, { stopsIn = 0, repeatable = false } = {}) {
  return action('StandIn', {
    ports: { planned_msec: input.number({ default: 1000 }) },
    repeatable,
    async run({ planned_msec }, { node, sleep, clock, signal }) {
      const note = (what) => log.push(`${clock.now()} ${node.name} ${what}`);
      note('start');
      try {
        await sleep(await takes(node.name, planned_msec, sleep));
      } catch (error) {
        if (signal.aborted) await clock.sleep(stopsIn);
        note(signal.aborted ? 'stopped' : 'failed');
        throw error;
      }
      note('done');
    },
  });
}

/** An executor on a virtual clock in which a stand-in carries out every action of the domain. */
export async function planningRig(
  pddl,
  { takes = (_, planned) => planned, binding = {}, body = {}, journal = undefined, ...options } = {},
) {
  const domain = pddl.domain ?? parseDomain(pddl[0]);
  const problem = pddl.problem ?? parseProblem(pddl[1], domain);
  const clock = new VirtualClock();
  const log: string[] = [];
  const StandIn = standIn(log, takes, body);
  const actions = Object.fromEntries(domain.actions.map(({ name }) => [name, { body: StandIn, ...binding }]));
  const plugin = planning({ domain, problem, actions, planner: plannerHere, ...options });
  const executor = await createExecutor({ clock, plugins: [plugin], journal });
  const messages: string[] = [];
  executor.on('log', ({ message }) => messages.push(message));
  const start = (root, { more = '', ...rest } = {}) => executor.start(missionOf(root, more), rest);
  const at = (time, change) => clock.setTimer(time, () => plugin.knowledge.update(change));
  const execute = (plan) => start('<ExecutePlan plan="{plan}"/>', { blackboard: { plan } });
  return { clock, log, messages, executor, plugin, start, execute, at, facts: () => plugin.knowledge.read().facts };
}

export const ROOMS = [
  `(define (domain rooms) (:requirements :typing) (:types robot room)
    (:predicates (at ?r - robot ?p - room) (way ?a ?b - room) (swept ?p - room))
    (:action go :parameters (?r - robot ?from ?to - room)
      :precondition (and (at ?r ?from) (way ?from ?to)) :effect (and (not (at ?r ?from)) (at ?r ?to)))
    (:action sweep :parameters (?r - robot ?p - room) :precondition (at ?r ?p) :effect (swept ?p)))`,
  `(define (problem p) (:domain rooms) (:objects r1 r2 - robot a b c LabD - room)
    (:init (at r1 a) (at r2 c) (way a b) (way b a) (way a labd) (way labd b)) (:goal (at r1 b)))`,
];

export const CELLAR = [
  `(define (domain cellar) (:requirements :typing :durative-actions :fluents :negative-preconditions) (:types fuse)
    (:predicates (light) (hand-free) (mended ?f - fuse) (dry))
    (:functions (matches) (fuel))
    (:durative-action strike :duration (= ?duration 8)
      :condition (at start (> (matches) 0))
      :effect (and (at start (light)) (at start (decrease (matches) 1)) (at end (not (light)))))
    (:durative-action mend :parameters (?f - fuse) :duration (= ?duration 3)
      :condition (and (at start (hand-free)) (over all (light)) (at end (dry)))
      :effect (and (at start (not (hand-free))) (at end (hand-free)) (at end (mended ?f))))
    (:durative-action heat :duration (= ?duration 10)
      :condition (over all (>= (fuel) 0)) :effect (decrease (fuel) (* #t 2))))`,
  `(define (problem p) (:domain cellar) (:objects f1 f2 - fuse)
    (:init (hand-free) (dry) (= (matches) 2) (= (fuel) 25)) (:goal (and (mended f2) (mended f1))))`,
];

export const MEND_BOTH = '0: (strike) [8]\n0: (mend f1) [3]\n3.001: (mend f2) [3]';
