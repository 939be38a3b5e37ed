import { robotsOf } from '../live/floor.js';
import type { Services } from './route.js';

type Sample = readonly [labels: Readonly<Record<string, string>>, value: number];

function family(name: string, help: string, samples: readonly Sample[]): string {
  const escaped = (text: string) => text.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n');
  const lines = samples.map(([labels, value]) => {
    const pairs = Object.entries(labels).map(([label, text]) => `${label}="${escaped(text)}"`);
    return `${name}${pairs.length > 0 ? `{${pairs.join(',')}}` : ''} ${value}\n`;
  });
  return `# HELP ${name} ${help}\n# TYPE ${name} ${name.endsWith('_total') ? 'counter' : 'gauge'}\n${lines.join('')}`;
}

/** In Prometheus's text format. No label takes a mission's name, of which there is no end. */
export function metricsOf({ site: { executors }, board, hub }: Services): string {
  const { user, system } = process.cpuUsage();
  const unfinished = executors.flatMap(({ name: executor, executor: { missions, commands } }): Sample[] => [
    ...['QUEUED', 'INTERRUPTED'].map(
      (status): Sample => [{ executor, status }, commands.list().filter((command) => command.status === status).length],
    ),
    ...['RUNNING', 'PAUSED', 'STOPPING'].map(
      (status): Sample => [{ executor, status }, missions.filter((mission) => mission.status === status).length],
    ),
  ]);
  const ended = executors.flatMap(({ name: executor }) =>
    ['SUCCEEDED', 'FAILED', 'CANCELED'].map(
      (status): Sample => [{ executor, status }, board.counts.get(executor)?.get(status) ?? 0],
    ),
  );
  const batteries = executors.flatMap(({ name, executor }) =>
    robotsOf(executor).flatMap(({ name: robot, battery }): Sample[] =>
      battery === undefined ? [] : [[{ executor: name, robot }, battery]],
    ),
  );
  return [
    family('missiontree_missions', 'Missions that have not ended.', unfinished),
    family('missiontree_missions_ended_total', 'Missions that have ended.', ended),
    family(
      'missiontree_blocked_resources',
      'Resources that an unknown outcome has blocked.',
      executors.map(({ name, executor }) => [
        { executor: name },
        new Set(executor.blocks.map(({ resource }) => resource)).size,
      ]),
    ),
    family('missiontree_battery_ratio', 'Battery level, from 0 to 1.', batteries),
    family('missiontree_viewers', 'Open event streams.', [[{}, hub.size]]),
    family('missiontree_viewers_dropped_total', 'Event streams that were ended for not being read.', [
      [{}, hub.dropped],
    ]),
    family('process_cpu_seconds_total', 'User and system CPU time.', [[{}, (user + system) / 1e6]]),
    family('process_resident_memory_bytes', 'Resident memory.', [[{}, process.memoryUsage.rss()]]),
    family('process_start_time_seconds', 'Start of the process, since the Unix epoch.', [
      [{}, performance.timeOrigin / 1000],
    ]),
  ].join('');
}
