// What may happen to a host, as data that fast-check can draw and shrink.
import fc from 'fast-check';
import { missionOf } from '../../run-tree.js';

const robot = fc.constantFrom('r1', 'r2');
const whole = (max: number) => fc.nat({ max });

/** A `deaf` action ignores its abort, and a `lost` one says that its outcome is unknown. */
const action = fc.record({
  type: fc.constantFrom('Move', 'Move', 'Dose', 'Dose', 'Poll', 'Stamp'),
  takes: fc.constantFrom(10, 150, 900, 2500),
  stopsIn: fc.constantFrom(0, 0, 80, 400),
  flaw: fc.constantFrom(...Array(14).fill('none'), 'fails', 'deaf', 'deaf', 'lost'),
});

const plan = fc.record({
  robot,
  actions: fc.array(action, { minLength: 1, maxLength: 3 }),
  hasLock: fc.boolean(),
  hasValve: fc.boolean(),
  followsUp: fc.constantFrom(false, false, false, true),
});

/** A valve that is opened has to be shut. A follow-up is a delayed run. */
export function xmlOf({ robot, actions, hasLock = false, hasValve = false, followsUp = false }) {
  const steps = actions.map(
    ({ type, takes = 150, stopsIn = 0, flaw = 'none' }, index) =>
      `<${type} name="step${index}" robot="${robot}" takes="${takes}" stopsIn="${stopsIn}" flaw="${flaw}" inLock="${hasLock}"/>`,
  );
  if (followsUp) steps.splice(1, 0, '<ScheduleMission mission="c" delay="3"/>');
  let root = `<Sequence>${hasValve ? '<Open/>' : ''}${steps.join('')}</Sequence>`;
  if (hasValve) root = `<Finally>${root}<Shut/></Finally>`;
  return missionOf(hasLock ? `<Lock resource="${robot}">${root}</Lock>` : root);
}

const step = (weight: number, kind: string, fields = {}) => ({
  weight,
  arbitrary: fc.record({ kind: fc.constant(kind), afterMs: fc.constantFrom(0, 0, 20, 200, 700, 2000), ...fields }),
});

/** `which` picks one of the missions that have not ended. */
const steps = fc.oneof(
  step(14, 'send', { plan, priority: whole(2), urgent: fc.constantFrom(false, false, false, true) }),
  step(4, 'trigger', { event: fc.constantFrom('go', 'go', 'other') }),
  step(2, 'runLater', { delayMs: fc.constantFrom(0, 1500, 6000) }),
  step(3, 'cancel', { which: whole(5) }),
  step(3, 'cancelAll'),
  step(2, 'pause', { which: whole(5) }),
  step(4, 'resume', { which: whole(5) }),
  step(1, 'discard', { which: whole(5) }),
  step(2, 'unblock'),
  step(2, 'editMission'),
  step(1, 'deleteMission'),
  step(2, 'writeMission', { hasTypo: fc.boolean() }),
  step(2, 'editSchedule', { change: fc.constantFrom('enable', 'disable', 'disable', 'delete', 'reorder') }),
  step(1, 'writeSchedules'),
  step(2, 'reload'),
  step(1, 'fillDisk', { forMs: fc.constantFrom(50, 1000, 4000) }),
  step(1, 'setDate', { days: fc.constantFrom(-400, -1, 1, 400) }),
  step(3, 'terminate', { resume: fc.boolean() }),
  step(5, 'crash', { resume: fc.boolean(), atWrite: whole(5), isWritten: fc.boolean() }),
);

export const scenario = fc.record({
  concurrency: fc.constantFrom(1, 1, 2),
  whenBusy: fc.constantFrom('queue', 'queue', 'queue', 'queue', 'preempt', 'refuse'),
  overlap: fc.constantFrom('queue', 'queue', 'skip', 'replace'),
  diskMs: fc.constantFrom(0, 0, 5, 200),
  steps: fc.array(steps, { minLength: 1, maxLength: 18, size: 'max' }),
});
