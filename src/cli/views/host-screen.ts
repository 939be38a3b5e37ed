import { type CatalogEntry, MARKS, type Topics } from '../../console/protocol.js';
import { activityOf } from '../remote/remote-host.js';
import { printable, seconds } from '../terminal.js';

export const PAGES = ['Missions', 'Actions'];

/** What `watch` knows of a host, and where its user is looking. */
export interface HostPicture extends Partial<Pick<Topics, 'missions' | 'inbox' | 'blocked' | 'timeline'>> {
  readonly title: string;
  readonly actions: readonly CatalogEntry[];
  page: number;
  scroll: number;
  isLost?: boolean;
}

const BAR = 30;
const [BOLD, DIM, INVERSE, RED, GREEN, YELLOW, CYAN] = [1, 2, 7, 31, 32, 33, 36];
const LOOKS: Record<string, readonly [string, number]> = {
  RUNNING: ['▶', CYAN],
  PAUSED: ['‖', YELLOW],
  STOPPING: ['■', YELLOW],
  SUCCESS: ['✔', GREEN],
  SUCCEEDED: ['✔', GREEN],
  FAILURE: ['✖', RED],
  FAILED: ['✖', RED],
  CANCELED: ['■', DIM],
  HALTED: ['■', DIM],
};

const styled = (style: number, text: string): string => `\x1b[${style}m${printable(text)}\x1b[0m`;

function statusLine(status: string, text: string): string {
  const [shape, style] = LOOKS[status] ?? ['·', DIM];
  return styled(style, `${shape} ${text}`);
}

function missionLines({ missions: list, inbox, blocked, timeline }: HostPicture): string[] {
  const missions = list?.missions ?? [];
  const width = Math.min(Math.max(0, ...missions.map(({ name }) => name.length)), 30);
  const lines = missions.map((each) =>
    statusLine(
      each.status,
      `${each.id.slice(0, 8)}  ${each.name.padEnd(width)}  ${each.status.padEnd(9)} ${seconds(each.elapsedMs).padStart(10)}  ${activityOf(each)}`,
    ),
  );
  if (lines.length === 0) lines.push('No mission is running.');
  for (const { text } of inbox?.items ?? []) lines.unshift(styled(YELLOW, `? Waits for an answer: ${text}`));
  for (const { resource, node } of blocked?.resources ?? [])
    lines.unshift(styled(RED, `! "${resource}" is blocked, since ${node} may not have stopped`));
  const steps = timeline?.plan ?? [];
  if (steps.length === 0) return lines;
  const done = steps.filter(({ mark }) => mark === 'S').length;
  const bar = '█'.repeat(Math.round((BAR * done) / steps.length)).padEnd(BAR, '░');
  const plan = steps.map(({ mark, action }) => statusLine(MARKS[mark], action));
  return [...lines, '', styled(BOLD, `Plan ${bar} ${done}/${steps.length}`), ...plan];
}

function actionLines({ actions }: HostPicture): string[] {
  return actions.flatMap(({ type, description, ports }) => [
    `${styled(BOLD, type)} ${styled(DIM, ports.map(({ name }) => name).join(' '))}`,
    ...(description ? [`  ${printable(description)}`] : []),
  ]);
}

/** The lines of a screen of this height. It brings `scroll` back within the page. */
export function hostScreen(picture: HostPicture, height: number): string[] {
  const tabs = PAGES.map((name, index) => styled(index === picture.page ? INVERSE : DIM, ` ${name} `)).join('');
  const link = picture.isLost ? styled(RED, '  out of reach, trying again') : '';
  const body = picture.page === 0 ? missionLines(picture) : actionLines(picture);
  const room = Math.max(height - 4, 1);
  picture.scroll = Math.max(Math.min(picture.scroll, body.length - room), 0);
  const shown = body.slice(picture.scroll, picture.scroll + room);
  return [
    `${tabs}  ${styled(BOLD, picture.title)}${link}`,
    '',
    ...shown,
    '',
    styled(DIM, 'Tab: other page   ↑↓: scroll   q: quit'),
  ];
}
