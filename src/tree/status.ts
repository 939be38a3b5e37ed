/** What a tick returns. */
export type Status = 'SUCCESS' | 'FAILURE' | 'RUNNING' | 'SKIPPED';

/** Where a node stands: IDLE before its first tick and after a halt. */
export type NodeStatus = Status | 'IDLE';

export function hasEnded(status: NodeStatus): status is 'SUCCESS' | 'FAILURE' {
  return status === 'SUCCESS' || status === 'FAILURE';
}
