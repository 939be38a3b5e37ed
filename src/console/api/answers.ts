/** The shapes of what the API answers, for its OpenAPI description. The tests hold every answer against them. */
import { z } from 'zod';
import { settingsSchema } from '../../scheduling/schedules/schedule-schema.js';
import { descriptionAnswer, stepAnswer } from '../drafts/answers.js';

const values = z.record(z.string(), z.unknown());
const texts = z.record(z.string(), z.string());
const date = z.number().describe('Milliseconds since the Unix epoch.');
const position = z.object({ file: z.string(), line: z.int(), column: z.int() });
const kind = z.enum(['action', 'condition', 'control', 'decorator', 'subtree']);
const direction = z.enum(['input', 'output', 'inout']);
const mark = z.enum(['I', 'R', 'S', 'F', 'K', 'H']);
const ending = z.enum(['SUCCEEDED', 'FAILED', 'CANCELED']);

export const diagnosticsAnswer = z.object({
  diagnostics: z.array(
    position
      .partial({ line: true, column: true })
      .extend({ severity: z.enum(['error', 'warning']), code: z.string(), message: z.string() }),
  ),
});

const failure = z.object({
  code: z.string(),
  message: z.string(),
  node: z.string(),
  position,
  details: values.optional(),
});

const node = z.object({
  uid: z.int(),
  parent: z.int().optional(),
  type: z.string(),
  kind,
  name: z.string(),
  path: z.string(),
  attributes: texts,
  position,
});

export const runStatus = z.enum(['QUEUED', 'RUNNING', 'PAUSED', 'STOPPING', ...ending.options, 'INTERRUPTED']);

const run = z.object({
  id: z.string(),
  name: z.string(),
  executor: z.string(),
  status: runStatus,
  elapsedMs: z.number(),
  reason: z.string().optional(),
});

export const runAnswer = run.extend({ startedAt: date, endedAt: date.optional() });

export const runDetailAnswer = runAnswer.extend({
  failure: failure.optional(),
  inputs: values.optional(),
  blackboard: values.optional(),
  nodes: z.array(node),
  executions: z.array(
    z.object({
      uid: z.int(),
      path: z.string(),
      type: z.string(),
      leaf: z.boolean(),
      startMs: z.number(),
      endMs: z.number(),
      durationMs: z.number(),
      waitMs: z.number().optional(),
      stopMs: z.number().optional(),
      startStep: z.int(),
      endStep: z.int(),
      status: z.enum(['SUCCESS', 'FAILURE', 'SKIPPED', 'HALTED', 'RUNNING']),
      inputs: values.optional(),
      outputs: values.optional(),
      reason: z.string().optional(),
    }),
  ),
});

const summary = run.extend({
  isLeftOver: z
    .boolean()
    .describe('It is from before a restart, and waits for a resume, a cancel or a discard.')
    .optional(),
  running: z.array(z.object({ path: z.string(), type: z.string(), progress: values.optional() })),
  stoppedBefore: z.string().describe('The path of the node before which the debugger has stopped.').optional(),
  plan: z.object({ done: z.int(), total: z.int() }).optional(),
});

const block = z.object({
  executor: z.string(),
  resource: z.string(),
  node: z.string(),
  missionId: z.string(),
  reason: z.string(),
});

export const missionAnswer = summary.extend({
  result: z
    .object({
      status: ending,
      reason: z.string().optional(),
      failure: failure.optional(),
      cleanupFailures: z.array(failure).optional(),
      diagnostics: diagnosticsAnswer.shape.diagnostics.optional(),
      elapsedMs: z.number(),
      blackboard: values,
    })
    .optional(),
});

export const blackboardAnswer = z.object({ blackboard: values });

const tree = z.object({ shape: z.int().describe("Counts the changes of the tree's shape."), nodes: z.array(node) });

const marks = z.object({
  shape: z.int(),
  marks: z.string().describe('A letter for each node: Idle, Running, Success, Failure, sKipped or Halted.'),
  breakpoints: z.array(z.int()),
  forced: z.array(z.object({ uid: z.int(), status: z.enum(['SUCCESS', 'FAILURE']), always: z.boolean() })),
  stoppedBefore: z.int().describe('The uid of the node before which the debugger has stopped.').optional(),
  finishing: z
    .array(z.int())
    .describe('While it is paused: the uids of the actions that a pause does not stop.')
    .optional(),
  awaited: z.array(z.string()).describe('Detached nodes whose breakpoint or forced result is kept.').optional(),
  culprit: z.int().describe('The uid of the node at fault.').optional(),
});

export const treeAnswer = marks.extend(tree.shape);

export const nodeAnswer = z.object({
  description: z.string(),
  ports: z.array(
    z.object({ name: z.string(), direction, written: z.string().optional(), value: z.string().optional() }),
  ),
  progress: texts.optional(),
  failure: failure.optional(),
  blackboard: texts.optional(),
});

export const checkAnswer = diagnosticsAnswer.extend({
  nodes: z.array(node).optional(),
  description: descriptionAnswer.optional(),
});

export const rehearsalAnswer = z.object({
  status: z.string(),
  reason: z.string().optional(),
  failure: failure.optional(),
  elapsedMs: z.number(),
  standIns: z.array(z.string()).describe('The types of node that were stood in for.'),
  timeline: z.array(z.string()).describe('Lines for people.'),
  steps: z.array(stepAnswer),
  verdicts: z.array(z.object({ expectation: z.string(), outcome: z.string(), message: z.string().optional() })),
});

export const libraryEntry = z.object({
  name: z.string(),
  savedAt: date,
  file: z.string().describe("The host's file that it came from.").optional(),
});

const version = z.string().describe('Send it in quotes as If-Match, and a change is refused if another came first.');

export const libraryMissionAnswer = libraryEntry.extend({
  xml: z.string().optional(),
  version,
  overridden: z.boolean().describe('Whether it was edited since. That holds until the file changes.').optional(),
});

export const scheduleAnswer = settingsSchema.extend({ id: z.string(), version, nextAt: date.optional() });

export const scheduleRunsAnswer = z.object({
  runs: z.array(
    z.object({
      id: z.string(),
      scheduleId: z.string(),
      scheduleName: z.string(),
      cause: z.enum(['time', 'trigger', 'request']),
      dueAt: date,
      status: z.enum(['WAITING', 'RUNNING', ...ending.options, 'SKIPPED', 'MISSED', 'INTERRUPTED']),
      startedAt: date.optional(),
      endedAt: date.optional(),
      mission: z.string().optional(),
      position: z.int().optional(),
      missionId: z.string().optional(),
      failure: z.string().optional(),
      reason: z.string().optional(),
    }),
  ),
});

const asker = z.object({ type: z.string(), name: z.string(), path: z.string() });

const inboxItem = z.object({
  id: z.string(),
  kind: z.enum(['confirm', 'choose', 'text', 'request']),
  missionId: z.string(),
  node: asker,
  text: z.string(),
  choices: z.array(z.string()),
  default: z.union([z.boolean(), z.string()]).optional(),
  askedAt: date,
  expiresAt: date.optional(),
  request: z
    .object({
      id: z.string(),
      missionId: z.string(),
      code: z.string(),
      message: z.string(),
      details: values,
      node: asker,
      position,
      path: z.array(z.string()),
      inputs: values,
      levels: z.array(z.object({ name: z.string(), steps: z.array(z.string()), step: z.int() })),
      attempts: z.array(values),
      trace: z.array(values),
      beliefs: z.record(z.string(), z.number()),
    })
    .optional(),
});

export const infoAnswer = z.object({
  version: z.string(),
  real: z.boolean(),
  mayCommand: z.boolean().describe('Whether this caller may change anything.'),
  isHost: z.boolean().describe('False under run --watch, which has no library, history or schedules.'),
  executors: z.array(z.string()),
  folder: z.string().describe('Only under missiontree edit: the folder whose files it edits.').optional(),
});

const spot = z
  .object({ x: z.number(), y: z.number(), yaw: z.number().optional(), name: z.string().optional() })
  .describe('In metres and radians.');

const robots = z.array(
  z.object({
    name: z.string(),
    pose: spot.optional(),
    battery: z.number().describe('From 0 to 1.').optional(),
    charging: z.boolean().optional(),
  }),
);

export const executorsAnswer = z.object({
  executors: z.array(
    z.object({
      name: z.string(),
      running: z.int(),
      queued: z.int(),
      plugins: z.array(z.string()),
      robots,
      claims: z.array(z.object({ resource: z.string(), node: z.string(), blocked: z.boolean() })),
    }),
  ),
});

export const catalogAnswer = z.object({
  nodes: z.array(
    z.object({
      type: z.string(),
      kind,
      description: z.string(),
      plugin: z.string().optional(),
      ports: z.array(z.object({ name: z.string(), direction, type: z.string(), description: z.string().optional() })),
    }),
  ),
});

export const floorAnswer = z.object({
  layers: z.array(
    z.object({
      kind: z.enum(['free', 'wall', 'keep-out']),
      origin: spot,
      resolution: z.number().describe('Metres a cell.'),
      cells: z.string().describe('SVG path data, in cells.'),
    }),
  ),
  obstacles: z.array(spot.extend({ width: z.number(), height: z.number(), round: z.boolean() })),
  locations: z.array(spot),
  corners: z.array(spot).describe('What is known of the floor lies within these.'),
});

const span = { row: z.string(), mark, startMs: z.number(), endMs: z.number().optional() };

/** The data of each topic's events. */
export const TOPIC_ANSWERS = {
  missions: z.object({ missions: z.array(summary), queued: z.int(), blocked: z.array(block) }),
  library: z.object({ missions: z.array(libraryEntry) }),
  schedules: scheduleRunsAnswer.extend({ schedules: z.array(scheduleAnswer), clockIsSet: z.boolean() }),
  inbox: z.object({ items: z.array(inboxItem) }),
  blocked: z.object({ resources: z.array(block) }),
  clock: z.object({ sentAt: date }),
  tree,
  state: marks.extend({ blackboard: texts }),
  timeline: z.object({
    sinceMs: z.number().describe('What ran before this, in an earlier process, is in the history.'),
    bars: z.array(z.object({ ...span, label: z.string() })),
    plan: z.array(z.object({ ...span, action: z.string() }).partial({ startMs: true })),
  }),
  log: z.object({
    lines: z.array(
      z.object({
        elapsedMs: z.number(),
        level: z.enum(['debug', 'info', 'warning', 'error']),
        message: z.string(),
        node: z.string().optional(),
      }),
    ),
  }),
  robots: z.object({ robots }),
  courses: z.object({
    courses: z.array(
      z.object({ robot: z.string(), goals: z.array(spot), path: z.array(z.tuple([z.number(), z.number()])) }),
    ),
  }),
  facts: z.object({
    facts: z.array(z.string()),
    fluents: z.record(z.string(), z.number()),
    goal: z.string().optional(),
  }),
};
