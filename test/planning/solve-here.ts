import { parseDomain, parseProblem } from 'missiontree/planning';
import { solverFor } from '../../src/planning/solver.js';

export function readTask(domainText: string, problemText: string) {
  const domain = parseDomain(domainText);
  return { domain, problem: parseProblem(problemText, domain) };
}

/** The built-in planner without its worker. */
export async function solveHere({ domain, problem }, { search = undefined, optimal = false, ...limits } = {}) {
  return (await solverFor(domain, problem, { search, optimal }))(limits);
}

const BLOCKS = `(define (domain blocks) (:requirements :strips)
  (:predicates (on ?x ?y) (down ?x) (clear ?x) (free) (held ?x))
  (:action lift :parameters (?x) :precondition (and (clear ?x) (down ?x) (free))
    :effect (and (held ?x) (not (clear ?x)) (not (down ?x)) (not (free))))
  (:action lower :parameters (?x) :precondition (held ?x) :effect (and (clear ?x) (down ?x) (free) (not (held ?x))))
  (:action stack :parameters (?x ?y) :precondition (and (held ?x) (clear ?y))
    :effect (and (on ?x ?y) (clear ?x) (free) (not (held ?x)) (not (clear ?y))))
  (:action unstack :parameters (?x ?y) :precondition (and (on ?x ?y) (clear ?x) (free))
    :effect (and (held ?x) (clear ?y) (not (on ?x ?y)) (not (clear ?x)) (not (free)))))`;

/** Blocks b0, b1, ... on a table. With many of them, a goal that cannot be reached keeps any search busy. */
export function blocks(count: number, goal = '(and (on b0 b1) (on b1 b0))') {
  const names = Array.from({ length: count }, (_, i) => `b${i}`);
  const facts = names.map((name) => `(down ${name}) (clear ${name})`).join(' ');
  return [
    BLOCKS,
    `(define (problem p) (:domain blocks) (:objects ${names.join(' ')}) (:init (free) ${facts}) (:goal ${goal}))`,
  ] as const;
}
