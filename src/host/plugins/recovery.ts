import type { Plugin } from '../../mission/executor.js';
import { answerWith, askPerson, recoveryTree, retry, type Strategy } from '../../recovery/assistance/strategies.js';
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
import type { PreparePlugin } from '../assembly/plugin-maker.js';
import type { ExecutorSettings } from '../executor-settings.js';
import { readDatabase } from '../files/database-file.js';
import type { MonitorSettings, RecoveryFile, StrategySettings } from '../files/recovery-file.js';

/** The rules and monitors of an executor. */
export async function readRules({ recovery: file, assist }: ExecutorSettings): Promise<RecoveryFile> {
  const written: RecoveryFile =
    file === undefined ? {} : await (await import('../files/recovery-file.js')).readRecoveryFile(file);
  return { ...written, wholeMissions: assist ?? written.wholeMissions };
}

export const prepare: PreparePlugin = async (settings, { mission, ros }) => {
  const rules = await readRules(settings);
  const database = await readDatabase(settings.data);
  return {
    make: () => ({ plugins: recoveryPlugins(rules, mission, ros) }),
    serve: database && ((vocabulary) => database.serve(vocabulary)),
  };
};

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
function recoveryPlugins(setup: RecoveryFile, definition?: TreeDefinition, ros?: RosNode): Plugin[] {
  const own = {
    ...recovery({ ...setup, rules: rulesOf(setup, ros) }),
    outputsOnSuccess: definition && standInResults(definition),
  };
  if (!ros) return [own];
  const servers = ros.hasType('missiontree_interfaces/msg/Inbox') ? [recoveryServer(ros)] : [];
  return [own, ...servers, ...(setup.monitors ?? []).map((monitor) => monitorOf(monitor, ros))];
}
