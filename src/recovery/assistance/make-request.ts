import { showValue } from '../../text/show-value.js';
import { toJson } from '../../text/to-json.js';
import type { NodeInfo } from '../../tree/context.js';
import type { Failure } from '../../tree/failure.js';
import { referencedKey } from '../../tree/ports/reference.js';
import { uuid } from '../../tree/uuid.js';
import { labelOf, lineageOf, type Services } from '../services.js';
import type { AssistanceRequest } from './request.js';
import { levelsOf, type Trail } from './trail.js';

const RECENT_ENTRIES = 20;
const LONGEST_VALUE = 2000;

/** Values as JSON holds them. A long one, such as a path, is cut short. */
function plainly(values: Iterable<readonly [string, unknown]>): Record<string, unknown> {
  const entries = [...values].flatMap(([name, value]) => {
    const json = value === undefined ? undefined : toJson(value);
    return json ? [[name, json.length > LONGEST_VALUE ? showValue(value) : JSON.parse(json)]] : [];
  });
  return Object.fromEntries(entries);
}

function inputsOf({ type, attributes, blackboard }: NodeInfo, services: Services): [string, unknown][] {
  const ports = services.executor().nodes.find((known) => known.type === type)?.ports ?? {};
  return Object.entries(attributes)
    .filter(([name]) => Object.hasOwn(ports, name) && ports[name].direction !== 'output')
    .map(([name, text]) => {
      const key = referencedKey(text, name);
      return [name, key === undefined ? text : blackboard.get(key)];
    });
}

/** A failure with its context as it is now, but for the earlier attempts. */
export function makeRequest(failure: Failure, origin: NodeInfo, trail: Trail, services: Services): AssistanceRequest {
  const mission = services.missionOf(origin);
  return {
    id: uuid(),
    missionId: mission.id,
    code: failure.code,
    message: failure.message,
    details: plainly(Object.entries(failure.details ?? {})),
    node: labelOf(origin),
    position: origin.position,
    path: lineageOf(origin).map(({ name }) => name),
    inputs: plainly(inputsOf(origin, services)),
    levels: levelsOf(trail, mission.name),
    attempts: [],
    trace: services.trace.query({ missionId: mission.id, limit: RECENT_ENTRIES }),
    beliefs: services.beliefs.toObject(),
  };
}
