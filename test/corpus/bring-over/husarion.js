// Bodies for the other nodes of Husarion's manager. Those that would run a command or shut a host down only log the call.
import { decorator, input, syncAction } from 'missiontree';

const recorder = (type, ports) =>
  syncAction(type, { ports, run: (inputs, { log }) => log('info', `${type} ${JSON.stringify(inputs)}`) });

export const recorders = [
  recorder('SignalShutdown', { reason: input.string() }),
  recorder('ShutdownHostsFromFile', { shutdown_hosts_file: input.string() }),
  recorder('ExecuteCommand', { command: input.string(), timeout: input.number() }),
];

export const TickAfterTimeout = decorator('TickAfterTimeout', {
  description: 'Is SKIPPED until `timeout` seconds have passed since the start, or since its child last succeeded.',
  ports: { timeout: input.number({ min: 0 }) },
  state: () => ({ since: 0 }),
  tick(node) {
    if (node.now < node.state.since + 1000 * node.inputs.timeout) return node.skip();
    const status = node.child.tick();
    if (status === 'SUCCESS') node.state.since = node.now;
    return status;
  },
});

const numbered = (prefix, names) => names.split(' ').map((name, number) => [prefix + name, number]);

/** The first two lists are those of sensor_msgs/BatteryState. */
export const enums = Object.fromEntries([
  ...numbered('POWER_SUPPLY_STATUS_', 'UNKNOWN CHARGING DISCHARGING NOT_CHARGING FULL'),
  ...numbered('POWER_SUPPLY_HEALTH_', 'UNKNOWN GOOD OVERHEAT DEAD OVERVOLTAGE'),
]);
