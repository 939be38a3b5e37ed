import type { SiteInfo, Topics } from '../protocol.js';
import { api, command } from './api.js';
import { CommandButton } from './command-button.js';

/** What no mission can use until a person has seen that it is at rest. */
export function Blocked({ site, resources }: Topics['blocked'] & { site: SiteInfo }) {
  return resources.map(({ executor, resource, node }) => {
    return (
      <div key={`${executor} ${resource}`} class="banner failure offline row" role="alert">
        <span class="grow">
          <b>{resource}</b> is blocked: {node} may not have stopped.
        </span>
        <CommandButton
          about={resource}
          question={`Have you seen that "${resource}" is at rest? Missions that wait for it will then start.`}
          disabled={!site.mayCommand}
          send={() => command('POST', api`executors/${executor}/unblock`, { resource })}
        >
          Unblock
        </CommandButton>
      </div>
    );
  });
}
