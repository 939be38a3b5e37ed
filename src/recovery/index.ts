export type { Inbox, InboxEvents, InboxItem } from './asking/inbox.js';
export type { Answer, AssistanceRequest, Attempt, Level, Resume } from './assistance/request.js';
export type { Beliefs } from './monitor/beliefs.js';
export type { Trace, TraceEntry, TraceQuery } from './monitor/trace.js';
export { type Recovery, recovery, recoveryOf } from './plugin.js';
