import type { RunNode } from '../../../store/records.js';
import { hasEnded, MARKS, type Mark, type MissionState, type MissionSummary, type NodeDetail } from '../../protocol.js';
import { api, command } from '../api.js';
import { useAnswer } from '../hooks.js';
import { NodeHeading } from '../node-heading.js';
import { Values } from '../parts.js';

interface Props {
  readonly mission: MissionSummary;
  readonly node: RunNode;
  readonly mark: string;
  readonly state: MissionState;
  readonly mayCommand: boolean;
  /** The details are asked for again when this changes. */
  readonly date: number | undefined;
}

const FORCINGS = {
  '': undefined,
  'Success, once': { status: 'SUCCESS', always: false },
  'Failure, once': { status: 'FAILURE', always: false },
  'Success, always': { status: 'SUCCESS', always: true },
  'Failure, always': { status: 'FAILURE', always: true },
};

function Debugging({ path, node, state }: Pick<Props, 'node' | 'state'> & { path: string }) {
  const hasBreakpoint = state.breakpoints.includes(node.uid);
  const forced = state.forced.find(({ uid }) => uid === node.uid);
  function force(event: SubmitEvent) {
    event.preventDefault();
    const choice = new FormData(event.target as HTMLFormElement).get('result') as keyof typeof FORCINGS;
    void command(forced ? 'DELETE' : 'PUT', `${path}/forced`, forced ? undefined : FORCINGS[choice]);
  }
  return (
    <form class="row" onSubmit={force}>
      <button
        type="button"
        aria-pressed={hasBreakpoint}
        onClick={() => command(hasBreakpoint ? 'DELETE' : 'PUT', `${path}/breakpoint`)}
      >
        Breakpoint
      </button>
      {forced ? (
        <span class="grow muted">{`Forced to ${forced.status}`}</span>
      ) : (
        <select name="result" class="grow" aria-label="Result to force" required>
          {Object.keys(FORCINGS).map((label) => (
            <option key={label} value={label}>
              {label || 'Result…'}
            </option>
          ))}
        </select>
      )}
      <button type="submit">{forced ? 'Undo' : 'Force'}</button>
    </form>
  );
}

export function Inspector({ mission, node, mark, state, mayCommand, date }: Props) {
  const path = api`missions/${mission.id}/nodes/${node.uid}`;
  const { answer: detail } = useAnswer<NodeDetail>(path, `${mark} ${date}`);
  const ports = (detail?.ports ?? []).flatMap(({ name, written, value }) => {
    const isKey = written?.includes('{') && value !== written;
    return (written ?? value) ? [[name, isKey ? `${written} = ${value ?? 'unset'}` : (written ?? value)]] : [];
  });
  return (
    <>
      <NodeHeading node={node} status={MARKS[mark as Mark]} />
      {detail?.failure && (
        <p class="banner failure">
          <b>{detail.failure.code}</b> {detail.failure.message}
        </p>
      )}
      {mayCommand && !hasEnded(mission) && <Debugging key={node.uid} path={path} node={node} state={state} />}
      <Values
        of={{ ...node.attributes, ...Object.fromEntries(ports), ...detail?.progress, ...detail?.failure?.details }}
      />
      {detail?.description && <p class="muted">{detail.description.replaceAll('`', '')}</p>}
      {detail?.blackboard && <h3>Keys of its subtree</h3>}
      {detail?.blackboard && <Values of={detail.blackboard} empty="No key is set." />}
    </>
  );
}
