import type { InboxItem } from '../../recovery/asking/inbox-item.js';
import { parseAnswer } from '../../recovery/assistance/read-answer.js';
import type {
  AssistanceAnswer,
  AssistanceLevel,
  AssistanceRequest,
  ResumeHint,
} from '../../recovery/assistance/request.js';
import { mapType } from '../../recovery/json-port.js';
import type { TraceEntry } from '../../recovery/monitor/trace.js';
import { toJson } from '../../text/to-json.js';
import type { RosMessage } from '../messages/layout.js';
import { toRosTime } from '../messages/time.js';
import { plainText } from '../missions/wire.js';

export const REQUEST_ASSISTANCE = 'missiontree_interfaces/action/RequestAssistance';

/** In the order of the action's constants. */
const HINTS: readonly ResumeHint[] = ['give-up', 'again', 'restart', 'next', 'previous'];

export interface AssistanceGoal {
  readonly id: string;
  readonly mission_id: string;
  readonly failure: Record<'code' | 'message' | 'node' | 'file' | 'details', string> &
    Record<'line' | 'column', number>;
  readonly levels: readonly AssistanceLevel[];
  readonly context: string;
}

export interface AssistanceResult {
  readonly resume: number;
  readonly level: string;
  readonly values: string;
}

const mapIn = (json: string): Record<string, unknown> => (json.trim() === '' ? {} : mapType.parse(json));

export function goalOf(request: AssistanceRequest): AssistanceGoal {
  const { id, missionId, code, message, details, position, levels, ...context } = request;
  const failure = { code, message, node: request.node.path, ...position, details: toJson(details) };
  return { id, mission_id: missionId, failure, levels, context: toJson(context) };
}

/** Another program's goal may leave out all but its failure. `id` names it here, since two clients may share theirs. */
export function requestOf({ mission_id, failure, levels, context }: AssistanceGoal, id: string): AssistanceRequest {
  const { code, message, node: path, details, file, line, column } = failure;
  const rest = { node: { type: '', name: path, path }, path: [path], inputs: {}, attempts: [], trace: [], beliefs: {} };
  const given = mapIn(context);
  for (const [key, empty] of Object.entries(rest)) {
    const value = given[key];
    if (value instanceof Object && Array.isArray(value) === Array.isArray(empty)) {
      Object.assign(rest, { [key]: key === 'node' ? { ...empty, ...value, path } : value });
    }
  }
  return {
    ...rest,
    ...{ id, missionId: mission_id, code, message, details: mapIn(details), position: { file, line, column } },
    levels: levels.length > 0 ? levels : [{ name: path, steps: [path], step: 0 }],
  };
}

export function resultOf({ resume, level = '', set }: AssistanceAnswer): AssistanceResult {
  return { resume: HINTS.indexOf(resume), level: String(level), values: set ? toJson(set) : '' };
}

export function answerOf({ resume, level, values }: AssistanceResult): AssistanceAnswer {
  return { ...parseAnswer(`${HINTS[resume] ?? resume} ${level}`), set: mapIn(values) };
}

export function itemMessage(item: InboxItem): RosMessage {
  const { id, kind, text, choices } = item;
  return {
    ...{ id, kind, text: plainText(text), choices, mission_id: item.missionId, node: item.node.path },
    default_answer: String(item.default ?? ''),
    asked_at: toRosTime(item.askedAt),
    expires_at: toRosTime(item.expiresAt ?? 0),
    levels: item.request?.levels ?? [],
  };
}

export function entryMessage(entry: TraceEntry): RosMessage {
  const { recordedAt, seq, kind, name, event, missionId: mission_id, code, message, value } = entry;
  return { stamp: toRosTime(recordedAt), seq, kind, name, event, mission_id, code, message: plainText(message), value };
}
