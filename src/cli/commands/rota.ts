import { type Command, InvalidArgumentError } from 'commander';
import { checkRota } from '../../scheduling/rotas/check-rota.js';
import { readRota } from '../../scheduling/rotas/read-rota.js';
import { entriesInForce, robotKey } from '../../scheduling/rotas/rota.js';
import { RotaFollower } from '../../scheduling/rotas/rota-follower.js';
import { notATimeOfDay, parseTimeOfDay } from '../../scheduling/time-of-day.js';
import { notAZone, TimeZone } from '../../scheduling/time-zone.js';
import { counted } from '../../text/counted.js';
import { printJson } from '../terminal.js';
import { reportCheck } from '../views/diagnostic-report.js';
import { printTable } from '../views/table.js';

interface Flags {
  readonly at?: number;
  readonly zone?: string;
  readonly carryOver?: boolean;
  readonly json?: boolean;
}

const FILE = 'a charger rota, in the YAML of Open-RMF';

export function define(command: Command): void {
  command.description('check a charger rota, and show who is where');
  command
    .command('check')
    .description('find two robots on one charger, over midnight too')
    .argument('<file>', FILE)
    .option('--json', 'print {diagnostics} as JSON')
    .action(check);
  command
    .command('show')
    .description("show each robot's assignment, now or at a time of day")
    .argument('<file>', FILE)
    .option('--at <time>', 'a time of day, such as 7:05 (default: now)', timeFlag)
    .option('--zone <zone>', "the rota's time zone, for now (default: local)", zoneFlag)
    .option('--carry-over', "begin the day with yesterday's last assignments")
    .option('--json', 'print {assignments} as JSON')
    .action(show);
}

function timeFlag(text: string): number {
  const time = parseTimeOfDay(text);
  if (time === undefined) throw new InvalidArgumentError(notATimeOfDay(text));
  return time;
}

function zoneFlag(text: string): string {
  if (!TimeZone.find(text)) throw new InvalidArgumentError(notAZone(text));
  return text;
}

async function check(file: string, flags: Flags): Promise<void> {
  const rota = await readRota(file);
  const robots = new Set(rota.entries.map(({ assignment }) => robotKey(assignment))).size;
  reportCheck(
    checkRota(rota),
    `${file}, ${counted(robots, 'robot')} in ${counted(rota.fleets.length, 'fleet')}`,
    flags,
  );
}

async function show(file: string, { at, zone, carryOver = false, json }: Flags): Promise<void> {
  const rota = await readRota(file);
  const assignments =
    at === undefined
      ? new RotaFollower(rota, { zone, carryOver }).assignments()
      : [...entriesInForce(rota, at, carryOver).values()].map(({ assignment }) => assignment);
  if (json) printJson({ assignments });
  else if (assignments.length === 0)
    console.log('No robot has an assignment yet. --carry-over shows those of yesterday.');
  else
    printTable(
      ['fleet', 'robot', 'waypoint', 'mode'],
      assignments.map(({ fleet, robot, waypoint, mode }) => [fleet, robot, waypoint, mode]),
    );
}
