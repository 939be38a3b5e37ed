import type { SiteInfo, Topics } from '../protocol.js';
import { api, command } from './api.js';

/** What no mission can use until a person has seen that it is at rest. */
export function Blocked({ site, resources }: Topics['blocked'] & { site: SiteInfo }) {
  return resources.map(({ executor, resource, node }) => {
    const unblock = () =>
      confirm(`Have you seen that "${resource}" is at rest?`) &&
      command('POST', api`executors/${executor}/unblock`, { resource });
    return (
      <div key={`${executor} ${resource}`} class="banner failure offline row" role="alert">
        <span class="grow">
          <b>{resource}</b> is blocked: {node} may not have stopped.
        </span>
        <button type="button" disabled={!site.mayCommand} onClick={unblock}>
          Unblock
        </button>
      </div>
    );
  });
}
