import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Plugin } from '../../mission/plugin.js';
import { readText } from '../../platform/read-file.js';
import { answerWith, askPerson, recoveryTree, retry, type Strategy } from '../../recovery/assistance/strategies.js';
import type { PoseDatabase } from '../../recovery/database.js';
import { heartbeatMonitor, thresholdMonitor } from '../../recovery/monitor/monitors.js';
import { type RecoveryOptions, recovery } from '../../recovery/plugin.js';
import { standInResults } from '../../recovery/tasks/stand-in-results.js';
import { fieldAt } from '../../ros/messages/field-path.js';
import { diagnosticsMonitor } from '../../ros/recovery/diagnostics-monitor.js';
import { recoveryServer } from '../../ros/recovery/recovery-server.js';
import { rosAssistance } from '../../ros/recovery/ros-assistance.js';
import { fedByTopic } from '../../ros/recovery/topic-monitor.js';
import type { RosNode } from '../../ros/ros-node.js';
import type { TreeDefinition } from '../../tree/definition.js';
import type { MonitorSettings, RecoveryFile, StrategySettings } from '../files/recovery-file.js';

/** Where the rules and the database are, as a user says it. */
export interface RecoveryPaths {
  /** By default `NAME.recovery.yaml` beside the mission `NAME.xml` or the task file `NAME.yaml`. */
  readonly recovery?: string;
  /** By default `NAME.data.yaml` beside it; for a task file, else `data.yaml`. */
  readonly data?: string;
  /** Whether whole missions get assistance, in place of what the file says. */
  readonly assist?: boolean;
}

/** Those files, read once. */
export interface RecoverySetup extends RecoveryFile {
  readonly database?: PoseDatabase;
}

const MAX_DATABASE_BYTES = 4_000_000;

function beside(mission: string | undefined, kind: string): string | undefined {
  const file = mission?.match(/^(.*)\.(?:xml|ya?ml)$/i)?.[1].concat(`.${kind}.yaml`);
  return file && existsSync(file) ? file : undefined;
}

export async function readDatabase(
  { data }: RecoveryPaths,
  mission?: string,
  isTaskFile = false,
): Promise<PoseDatabase | undefined> {
  const shared = isTaskFile && mission ? [join(dirname(mission), 'data.yaml')].find(existsSync) : undefined;
  const file = data ?? beside(mission, 'data') ?? shared;
  if (file === undefined) return undefined;
  const { parseDatabase } = await import('../../recovery/parse-database.js');
  return parseDatabase(readText(file, { maxBytes: MAX_DATABASE_BYTES }), { file });
}

export async function readRecovery(paths: RecoveryPaths = {}, definition?: TreeDefinition): Promise<RecoverySetup> {
  const file = paths.recovery ?? beside(definition?.file, 'recovery');
  const settings = file === undefined ? {} : await (await import('../files/recovery-file.js')).readRecoveryFile(file);
  const hasTasks = definition?.trees.some(
    ({ root }) => root.type === 'TaskSteps' || root.children[0]?.type === 'TaskSteps',
  );
  const database = await readDatabase(paths, definition?.file, hasTasks);
  return { ...settings, wholeMissions: paths.assist ?? settings.wholeMissions, database };
}

function strategyOf(settings: StrategySettings, ros: RosNode | undefined): Strategy {
  const limits = { times: settings.times, timeoutMs: 'timeout' in settings ? settings.timeout : undefined };
  switch (settings.do) {
    case 'retry':
      return retry({ ...settings, delayMs: settings.delay, maxDelayMs: settings.maxDelay });
    case 'tree':
      return recoveryTree(settings.tree, { ...limits, blackboard: settings.blackboard, answer: settings.answer });
    case 'ask':
      return askPerson({ ...limits, default: settings.default });
    case 'answer':
      return answerWith(settings.answer, limits);
    case 'ros':
      if (ros) return rosAssistance(ros, { ...limits, action: settings.action, moves: settings.moves });
      return { name: `ros ${settings.action}`, assist: () => Promise.reject(new Error('It needs --ros.')) };
  }
}

function monitorOf(settings: MonitorSettings, ros: RosNode): Plugin {
  if (settings.watch === 'diagnostics') return diagnosticsMonitor(ros, settings);
  if (settings.watch === 'heartbeat') {
    const monitor = heartbeatMonitor({ ...settings, timeoutMs: settings.timeout });
    return fedByTopic(ros, settings, monitor, monitor.beat);
  }
  const monitor = thresholdMonitor(settings);
  const read = (message: unknown): number => {
    try {
      return Number(fieldAt(message, settings.field));
    } catch (error) {
      // A reading that cannot be had must not pass for a good one.
      monitor.report(Number.NaN);
      throw error;
    }
  };
  return fedByTopic(ros, settings, monitor, (message) => monitor.report(read(message)));
}

export function rulesOf({ rules }: RecoveryFile, ros?: RosNode): RecoveryOptions['rules'] {
  return rules?.map((rule) => ({ ...rule, strategies: rule.strategies.map((each) => strategyOf(each, ros)) }));
}

/** The recovery plugin; and on ROS its monitors, and its servers if missiontree_interfaces is installed. */
export function recoveryPlugins(setup: RecoverySetup, definition?: TreeDefinition, ros?: RosNode): Plugin[] {
  const own = {
    ...recovery({ ...setup, rules: rulesOf(setup, ros) }),
    outputsOnSuccess: definition && standInResults(definition),
  };
  if (!ros) return [own];
  const servers = ros.hasType('missiontree_interfaces/msg/Inbox') ? [recoveryServer(ros)] : [];
  return [own, ...servers, ...(setup.monitors ?? []).map((monitor) => monitorOf(monitor, ros))];
}
