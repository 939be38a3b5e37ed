import { hasEnded, type MissionSummary, type SiteInfo } from '../../protocol.js';
import { api, command } from '../api.js';
import { CommandButton } from '../command-button.js';
import { Glyph } from '../status.js';

interface Props {
  readonly site: SiteInfo;
  readonly mission: Pick<MissionSummary, 'id' | 'name' | 'status' | 'isLeftOver'>;
}

export const CANCEL = { reason: 'canceled in the console' };

/** What can be done with a mission in its present status, wherever it is shown. */
export function MissionControls({ site, mission }: Props) {
  const { id, name, status } = mission;
  const to = (verb: string, body?: object) => ({
    about: `${verb} ${id}`,
    disabled: !site.mayCommand,
    send: () => command('POST', api`missions/${id}/${verb}`, body),
  });
  if (status === 'INTERRUPTED' || mission.isLeftOver) {
    const hasBegun = status === 'INTERRUPTED';
    return (
      <>
        <CommandButton {...to('resume')} class="primary" title={`Go on with ${name}`}>
          {hasBegun ? 'Resume' : 'Run'}
        </CommandButton>
        {hasBegun && (
          <CommandButton
            {...to('cancel', CANCEL)}
            question={`End "${name}" for good? Its cleanups run first, and may move the robot.`}
          >
            Cancel
          </CommandButton>
        )}
        <CommandButton
          {...to('discard')}
          question={`End "${name}" for good${hasBegun ? ', with none of its cleanups' : ''}? It cannot be run afterwards.`}
        >
          Discard
        </CommandButton>
      </>
    );
  }
  if (hasEnded(mission)) return null;
  const isPaused = status === 'PAUSED';
  const isSteerable = site.mayCommand && (status === 'RUNNING' || isPaused);
  return (
    <>
      <CommandButton {...to(isPaused ? 'resume' : 'pause')} class="toggle" disabled={!isSteerable} stops>
        <Glyph look={isPaused ? 'running' : 'paused'} /> {isPaused ? 'Resume' : 'Pause'}
      </CommandButton>
      <CommandButton {...to('step')} disabled={!isSteerable} title="Go on until the next leaf is about to start">
        Step
      </CommandButton>
      <CommandButton {...to('cancel', CANCEL)} class="danger" title={`Cancel ${name}`} stops>
        <Glyph look="halted" /> Cancel
      </CommandButton>
    </>
  );
}
