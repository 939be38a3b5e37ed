import type { RunDetail } from '../../../store/records.js';
import type { MissionSummary } from '../../protocol.js';
import { type Live, linkTo } from '../page.js';
import { lookOf } from '../status.js';
import { duration, progressOf } from '../words.js';

interface Props {
  readonly mission: MissionSummary;
  readonly live: Live;
  /** Its run in the history, if it began in an earlier process. */
  readonly stored: RunDetail | undefined;
}

const MOST_LEAVES_NAMED = 4;

function Interruption({
  mission: { status, reason },
  stored,
}: {
  mission: MissionSummary;
  stored: RunDetail | undefined;
}) {
  const open = stored?.executions.filter((each) => each.leaf && each.status === 'RUNNING') ?? [];
  const places = open.map(({ path, type, inputs }) => {
    const question =
      type === 'AwaitAssistance' ? 'a request for help' : inputs?.question && `the question "${inputs.question}"`;
    return question ? `${question}, which comes back when you resume` : path.replace(/::\d+/g, '');
  });
  return (
    <p class="banner paused">
      <b>Waits for you:</b>{' '}
      {status === 'QUEUED' ? 'It was queued when the host ended.' : 'The host ended while it ran.'}{' '}
      {places.length > 0 && `It was at ${places.join(', and at ')}. `}
      {reason}
    </p>
  );
}

/** One line that says what the robot is doing, or why it has stopped. */
export function Headline({ mission, live, stored }: Props) {
  const { status, reason, stoppedBefore, running } = mission;
  const question = live.inbox?.items.find(({ missionId }) => missionId === mission.id);
  if (question) {
    return (
      <p class="banner paused">
        <b>Waits for you:</b> {question.text} <a href={linkTo('inbox')}>Answer</a>
      </p>
    );
  }
  if (status === 'INTERRUPTED' || mission.isLeftOver) return <Interruption mission={mission} stored={stored} />;
  const more = running.length - MOST_LEAVES_NAMED;
  const leaves = running.slice(0, MOST_LEAVES_NAMED).map((leaf) => (
    <span key={leaf.path} class="leaf">
      <b>{leaf.path.replace(/::\d+/g, '')}</b> {progressOf(leaf)}
    </span>
  ));
  const finishing =
    live.tree?.nodes.filter(({ uid }) => live.state?.finishing?.includes(uid)).map(({ name }) => name) ?? [];
  const stillRuns =
    finishing.length > 0 ? ` Still running, since a pause cannot stop it: ${finishing.join(', ')}.` : '';
  const sentences: Record<string, string> = {
    QUEUED: 'It waits for its turn.',
    PAUSED: (stoppedBefore ? `Stopped before ${stoppedBefore}.` : 'Paused. Nothing new starts.') + stillRuns,
    STOPPING: 'Stopping: it waits for its actions and cleanups to end.',
    SUCCEEDED: `Done after ${duration(mission.elapsedMs)}.`,
  };
  return (
    <p class={`banner ${lookOf(status)}`}>
      {reason ?? sentences[status] ?? leaves}
      {status === 'RUNNING' && more > 0 && `and ${more} more`}
    </p>
  );
}
