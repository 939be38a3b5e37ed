import { useEffect, useRef, useState } from 'preact/hooks';
import type { Course, FloorPlan, FloorRobot, Spot } from '../../protocol.js';
import { api } from '../api.js';
import { useGestures } from '../gestures.js';
import { useAnswer, useSize } from '../hooks.js';
import { Card } from '../parts.js';
import { type Camera, clamp } from '../tree/camera.js';

interface Props {
  readonly executor: string;
  readonly robots: readonly FloorRobot[];
  readonly courses: readonly Course[];
  /** The ways that the robots have come. By default, those seen since the map was opened. */
  readonly trails?: ReadonlyMap<string, readonly Spot[]>;
}

const MOST_TRAIL_POINTS = 1500;
/** In metres. */
const TRAIL_SPACING = 0.1;
/** After a longer jump, as over a restart, the way between is not known. */
const LONGEST_STRIDE = 2;
const LEAST_SPAN = 6;
const MARGIN = 14;
const [EARLY_ROUNDS, EARLY_REFRESH_MS, REFRESH_MS] = [3, 2000, 30_000];
/** Pixels a metre from which all locations are named, and not only the goals. */
const SCALE_FOR_NAMES = 24;

const degrees = (radians = 0): number => (radians * 180) / Math.PI;

/** The world's y points up, and the screen's down. */
function fitting(spots: readonly Spot[], width: number, height: number): Camera {
  const [xs, ys] = [spots.map(({ x }) => x), spots.map(({ y }) => y)];
  const [left, right, low, high] =
    spots.length > 0 ? [Math.min(...xs), Math.max(...xs), Math.min(...ys), Math.max(...ys)] : [0, 0, 0, 0];
  const scale = Math.max(
    Math.min(
      (width - 2 * MARGIN) / Math.max(right - left, LEAST_SPAN),
      (height - 2 * MARGIN) / Math.max(high - low, LEAST_SPAN),
    ),
    0.01,
  );
  return { scale, x: (width - (left + right) * scale) / 2, y: (height + (low + high) * scale) / 2 };
}

function useTrails(robots: Props['robots']): Map<string, Spot[]> {
  const { current: trails } = useRef(new Map<string, Spot[]>());
  for (const { name, pose } of robots) {
    const trail = trails.get(name) ?? [];
    const last = trail.at(-1);
    const gap = pose && last ? Math.hypot(last.x - pose.x, last.y - pose.y) : Infinity;
    if (pose && gap >= TRAIL_SPACING)
      trails.set(name, gap > LONGEST_STRIDE ? [pose] : [...trail.slice(-MOST_TRAIL_POINTS), pose]);
  }
  return trails;
}

/** A real robot's map comes a while after it was first asked for, and may grow. */
function useFloor(executor: string): FloorPlan | undefined {
  const [round, setRound] = useState(0);
  const { answer } = useAnswer<FloorPlan>(api`executors/${executor}/floor`, { version: round });
  useEffect(() => {
    const timer = setTimeout(() => setRound(round + 1), round < EARLY_ROUNDS ? EARLY_REFRESH_MS : REFRESH_MS);
    return () => clearTimeout(timer);
  }, [answer]);
  return answer;
}

export function FloorMap({ executor, robots, courses, trails: given }: Props) {
  const frame = useRef<HTMLDivElement>(null);
  const { width, height } = useSize(frame);
  const { layers = [], obstacles = [], locations = [], corners = [] } = useFloor(executor) ?? {};
  const seen = useTrails(given ? [] : robots);
  const trails = given ?? seen;
  const [own, setOwn] = useState<Camera>();
  const goals = courses.flatMap((course) => course.goals);
  const moving = [
    ...goals,
    ...courses.flatMap(({ path }) => path.map(([x, y]) => ({ x, y }))),
    ...[...trails.values()].flat(),
  ].flatMap(({ x, y }) => [-1, 1].map((side) => ({ x: Math.round(x) + side, y: Math.round(y) + side })));
  const camera = own ?? fitting(corners.length > 0 ? corners : [...locations, ...moving], width, height);
  const { x, y, scale } = camera;
  const gestures = useGestures(
    (dx, dy) => setOwn({ scale, x: x + dx, y: y + dy }),
    (wanted, atX, atY) => {
      const factor = clamp(scale * wanted, 0.5, 500) / scale;
      setOwn({ scale: scale * factor, x: atX - (atX - x) * factor, y: atY - (atY - y) * factor });
    },
  );
  const at = (spot: Spot) => `translate(${x + spot.x * scale} ${y - spot.y * scale})`;
  const colourOf = (name: string) => `series${robots.findIndex((robot) => robot.name === name) % 4}`;
  const batteries = robots.map(({ name, battery, charging }) => (
    <small key={name} class={`legend ${colourOf(name)}`}>
      {name}
      {battery !== undefined && ` ${Math.round(battery * 100)}%${charging ? ', charging' : ''}`}
    </small>
  ));
  return (
    <Card title="Map" name="map" tools={batteries}>
      <div class="drawing" ref={frame}>
        <div class={`canvas ${layers.length > 0 ? 'plain' : ''}`} {...gestures}>
          <svg
            role="img"
            aria-label={robots
              .map(({ name, pose }) => `${name} is at ${pose ? `${pose.x}, ${pose.y}` : 'an unknown place'}`)
              .join('; ')}
          >
            <g transform={`translate(${x} ${y}) scale(${scale} ${-scale})`}>
              {layers.map(({ kind, origin, resolution, cells }) => (
                <path
                  key={kind}
                  class={kind}
                  d={cells}
                  transform={`translate(${origin.x} ${origin.y}) rotate(${degrees(origin.yaw)}) scale(${resolution})`}
                />
              ))}
              {obstacles.map((each, index) => (
                <rect
                  key={index}
                  class="keep-out"
                  x={each.x - each.width / 2}
                  y={each.y - each.height / 2}
                  width={each.width}
                  height={each.height}
                  rx={each.round ? each.width : 0}
                />
              ))}
              {[...trails].map(([name, trail]) => (
                <polyline
                  key={name}
                  class={`trail ${colourOf(name)}`}
                  points={trail.map((spot) => `${spot.x},${spot.y}`).join(' ')}
                />
              ))}
              {courses.map(({ robot, path }) => (
                <polyline key={robot} class={`course ${colourOf(robot)}`} points={path.join(' ')} />
              ))}
            </g>
            {locations.map((spot) => (
              <g key={spot.name} class="location" transform={at(spot)}>
                <title>{spot.name}</title>
                <circle r={2.5} />
                {scale >= SCALE_FOR_NAMES && !goals.some(({ name }) => name === spot.name) && (
                  <text y={14}>{spot.name}</text>
                )}
              </g>
            ))}
            {courses.flatMap((course) =>
              course.goals.map((goal, index) => (
                <g key={`${course.robot} ${index}`} class={`goal ${colourOf(course.robot)}`} transform={at(goal)}>
                  <circle r={6} />
                  <text y={-10}>{goal.name}</text>
                </g>
              )),
            )}
            {robots.map(
              ({ name, pose }) =>
                pose && (
                  <g
                    key={name}
                    class={`robot ${colourOf(name)}`}
                    transform={`${at(pose)} rotate(${-degrees(pose.yaw)})`}
                  >
                    <circle r={8} />
                    <path d="M5 0l-8-4.5l2 4.5l-2 4.5z" />
                  </g>
                ),
            )}
          </svg>
        </div>
        {own && (
          <div class="tools">
            <button type="button" onClick={() => setOwn(undefined)}>
              Fit
            </button>
          </div>
        )}
      </div>
    </Card>
  );
}
