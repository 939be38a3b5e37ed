// What physically happens, through all the lives of a host. The promises that concern motion are checked here, as it happens.
import { ActionError, action, input, polledAction, syncAction, UnknownOutcomeError } from 'missiontree';

const ports = {
  robot: input.string(),
  takes: input.number(),
  stopsIn: input.number(),
  flaw: input.string(),
  inLock: input.boolean(),
};

const never = new Promise(() => {});

export class World {
  readonly breaches: string[] = [];
  readonly trace: string[] = [];
  /** By robot, the mission whose action is moving it. */
  readonly moving = new Map<string, string>();
  /** By robot, the mission whose action may be moving it for all that a person knows. */
  readonly unsure = new Map<string, string>();
  /** By robot, the interrupted mission that must find it as it left it. */
  readonly kept = new Map<string, string>();
  /** By robot, the mission that is within its Lock. */
  readonly locked = new Map<string, string>();
  /** By mission, why nothing but its cleanup may begin. */
  readonly forbidden = new Map<string, string>();
  readonly openValves = new Set<string>();
  /** The missions of which an outcome became unknown. */
  readonly lost = new Set<string>();
  /** For each mission, the steps that have begun and those that were done. */
  readonly work = new Map<string, { begun: string[]; done: string[] }>();
  life;

  note(text: string): void {
    this.trace.push(`${this.life?.number}:${this.life?.clock.now()} ${text}`);
  }

  breach(text: string): void {
    this.note(`BREACH: ${text}`);
    this.breaches.push(text);
  }

  /** All motion ends with the power. What was moving is still its mission's, until someone sees to that. */
  cutPower(): void {
    for (const [robot, mission] of this.moving) if (!this.lost.has(mission)) this.kept.set(robot, mission);
    this.moving.clear();
  }

  /** A mission was resumed, canceled or discarded. */
  seenTo(mission: string): void {
    for (const [robot, owner] of this.kept) if (owner === mission) this.kept.delete(robot);
  }

  /** A mission is done with its robot, or has been told to stop. */
  unlock(mission: string): void {
    for (const [robot, owner] of this.locked) if (owner === mission) this.locked.delete(robot);
  }

  /** The leaves of one life. Those of a life that is over do nothing, as a dead process does. */
  nodesFor(life) {
    const idOf = (node) => node.runtime.settings.id;
    const begin = ({ robot, inLock }, node) => life.isOver || this.begin(idOf(node), node, robot, inLock);
    const end = ({ robot }, node, isDone: boolean) => life.isOver || this.end(idOf(node), node, robot, isDone);
    const claims = ({ robot }) => robot;
    const timed = (type: string, repeatable: boolean) =>
      action(type, {
        ...{ ports, repeatable, claims },
        run: async (inputs, { node, sleep }) => {
          const { takes, stopsIn, flaw, robot } = inputs;
          if (life.isOver) await never;
          begin(inputs, node);
          try {
            await (flaw === 'deaf' ? life.clock.sleep(takes) : sleep(takes));
          } catch (aborted) {
            await life.clock.sleep(stopsIn);
            end(inputs, node, false);
            throw aborted;
          }
          end(inputs, node, flaw !== 'fails' && flaw !== 'lost');
          if (flaw === 'fails') throw new ActionError('stuck', 'It is stuck.');
          if (flaw !== 'lost') return;
          this.unsure.set(robot, idOf(node));
          throw new UnknownOutcomeError('The link broke.');
        },
      });
    const valve = (type: string, change: (mission: string) => void) =>
      action(type, {
        repeatable: true,
        run: async (_, { node, sleep }) => {
          if (life.isOver) await never;
          this.note(`${idOf(node)} ${type}`);
          change(idOf(node));
          await sleep(30);
        },
      });
    return [
      timed('Move', true),
      timed('Dose', false),
      polledAction('Poll', {
        ...{ ports, claims, state: () => ({ until: 0 }) },
        start(inputs, { node, state }) {
          state.until = life.clock.now() + Math.min(inputs.takes, 150);
          begin(inputs, node);
          return 'RUNNING';
        },
        poll(inputs, { node, state }) {
          if (life.clock.now() < state.until) return 'RUNNING';
          end(inputs, node, true);
          return 'SUCCESS';
        },
        halt: ({ inputs, node }) => void end(inputs, node, false),
      }),
      syncAction('Stamp', {
        ...{ ports, claims },
        run(inputs, { node }) {
          begin(inputs, node);
          end(inputs, node, true);
        },
      }),
      valve('Open', (mission) => {
        this.mayBegin(mission, 'Open');
        this.openValves.add(mission);
      }),
      valve('Shut', (mission) => this.openValves.delete(mission)),
    ];
  }

  private mayBegin(mission: string, step: string): void {
    const { life } = this;
    const why = this.forbidden.get(mission) ?? life.whyNot(mission);
    if (why) this.breach(`${step} of ${mission} began, though ${why}`);
  }

  private begin(mission: string, { name, type }, robot: string, inLock: boolean): void {
    this.note(`${mission} ${name} (${type}) begins on ${robot}`);
    this.mayBegin(mission, name);
    const other = (map: Map<string, string>) => (map.get(robot) === mission ? undefined : map.get(robot));
    if (this.moving.has(robot)) this.breach(`${mission} moves ${robot}, while ${this.moving.get(robot)} does`);
    if (this.unsure.has(robot)) this.breach(`${mission} moves ${robot}, which is not known to be at rest`);
    if (other(this.kept)) this.breach(`${mission} moves ${robot}, on which ${other(this.kept)} was cut off`);
    if (other(this.locked)) this.breach(`${mission} moves ${robot} within the Lock of ${other(this.locked)}`);
    const work = this.work.get(mission) ?? { begun: [], done: [] };
    if (type !== 'Move' && work.begun.includes(name)) this.breach(`${name} of ${mission} began twice`);
    this.work.set(mission, work);
    work.begun.push(name);
    this.moving.set(robot, mission);
    if (inLock && this.life.executor.missions.find(({ id }) => id === mission)?.status === 'RUNNING')
      this.locked.set(robot, mission);
  }

  private end(mission: string, { name }, robot: string, isDone: boolean): void {
    this.note(`${mission} ${name} ${isDone ? 'is done' : 'has stopped'}`);
    this.moving.delete(robot);
    if (isDone) this.work.get(mission).done.push(name);
  }
}
