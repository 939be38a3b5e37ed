import { useState } from 'preact/hooks';
import type { RunNode } from '../../../store/records.js';
import { hasEnded, MARKS, type Mark, type MissionState, type MissionSummary, type NodeDetail } from '../../protocol.js';
import { api, command } from '../api.js';
import { CommandButton } from '../command-button.js';
import { useAnswer } from '../hooks.js';
import { NodeHeading } from '../node-heading.js';
import { Values } from '../values.js';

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
  const [choice, choose] = useState<keyof typeof FORCINGS>('');
  return (
    <div class="row debugging">
      <CommandButton
        about={`${path} ${hasBreakpoint}`}
        aria-pressed={hasBreakpoint}
        send={() => command(hasBreakpoint ? 'DELETE' : 'PUT', `${path}/breakpoint`)}
      >
        Breakpoint
      </CommandButton>
      {forced ? (
        <span class="grow muted">{`Forced to ${forced.status}, ${forced.always ? 'always' : 'once'}`}</span>
      ) : (
        <select
          class="grow"
          aria-label="Result to force"
          value={choice}
          onChange={({ currentTarget }) => choose(currentTarget.value as keyof typeof FORCINGS)}
        >
          {Object.keys(FORCINGS).map((label) => (
            <option key={label} value={label}>
              {label || 'Result…'}
            </option>
          ))}
        </select>
      )}
      <CommandButton
        about={`${path} ${forced?.status}`}
        question={
          forced ? undefined : `Force "${node.name}" to ${choice.toLowerCase()}? The mission goes on as if it had run.`
        }
        disabled={!forced && choice === ''}
        send={() => command(forced ? 'DELETE' : 'PUT', `${path}/forced`, forced ? undefined : FORCINGS[choice])}
      >
        {forced ? 'Undo' : 'Force'}
      </CommandButton>
    </div>
  );
}

export function Inspector({ mission, node, mark, state, mayCommand, date }: Props) {
  const path = api`missions/${mission.id}/nodes/${node.uid}`;
  const { answer: detail } = useAnswer<NodeDetail>(path, { version: `${mark} ${date}` });
  const ports = (detail?.ports ?? []).flatMap(({ name, written, value }) => {
    const isKey = written?.includes('{') && value !== written;
    return (written ?? value) ? [[name, isKey ? `${written} = ${value ?? 'unset'}` : (written ?? value)]] : [];
  });
  return (
    <>
      <NodeHeading
        node={node}
        status={
          mark === 'R' && mission.status === 'PAUSED' && !state.finishing?.includes(node.uid)
            ? 'PAUSED'
            : MARKS[mark as Mark]
        }
      />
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
