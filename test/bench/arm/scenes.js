// Planning scenes, for the benchmark and the tests. Each is handed the library, as source or as built.
import { drawConfigurations, mulberry32 } from './targets.js';

const OBSTACLES = 12;

/** The robot with a capsule from each link of the chain to the next joint, as a user would give them. */
export function withLimbs({ Chain, withShapes }, chain, radius) {
  const { robot, base, tip } = chain;
  const shapes = {};
  for (let link = tip; link !== base; ) {
    const { parent, origin } = robot.joints.find(({ child }) => child === link);
    const { x, y, z } = origin.position;
    const length = Math.hypot(x, y, z);
    const orientation = length + z < 1e-9 ? { x: 0, y: 0, z: 0, w: 1 } : { x: -y, y: x, z: 0, w: length + z };
    shapes[parent] = [
      { type: 'capsule', radius, length, pose: { position: { x: x / 2, y: y / 2, z: z / 2 }, orientation } },
    ];
    link = parent;
  }
  shapes[tip] = [{ type: 'sphere', radius }];
  return new Chain(withShapes(robot, shapes), { base, tip });
}

/**
 * A scene that is solvable by construction, and by no planner's judgement: a random detour is drawn first, and boxes,
 * spheres and cylinders are then put wherever they leave it free. The first of them blocks the straight move.
 */
export function drawScene({ CollisionChecker }, chain, seed) {
  const random = mulberry32(seed);
  const between = (lower, upper) => lower + random() * (upper - lower);
  const blocks = (scene, path) => {
    const checker = new CollisionChecker(chain, scene);
    return path.slice(1).some((to, i) => checker.contactAlong(path[i], to));
  };
  const alone = (obstacle) => ({ obstacles: [obstacle], selfCollision: false, clearance: 0.005 });
  const obstacleNear = ({ x, y, z }, spread, name) => {
    const position = {
      x: x + between(-spread, spread),
      y: y + between(-spread, spread),
      z: z + between(-spread, spread),
    };
    const orientation = { x: between(-1, 1), y: between(-1, 1), z: between(-1, 1), w: between(-1, 1) };
    const shapes = [
      { type: 'box', size: { x: between(0.05, 0.5), y: between(0.05, 0.5), z: between(0.02, 0.3) } },
      { type: 'sphere', radius: between(0.05, 0.2) },
      { type: 'cylinder', radius: between(0.03, 0.12), length: between(0.2, 0.8) },
    ];
    return { name, pose: { position, orientation }, ...shapes[Math.floor(random() * 3)] };
  };

  for (let detours = 0; detours < 10_000; detours++) {
    const detour = drawConfigurations(chain, 4, Math.floor(random() * 2 ** 31));
    if (blocks({}, detour)) continue;
    const [start, goal] = [detour[0], detour[3]];
    const toolAt = (share) => chain.forward(start.map((value, j) => value + share * (goal[j] - value))).position;
    const obstacles = [];
    for (let tries = 0; tries < 150 && obstacles.length < OBSTACLES; tries++) {
      const obstacle = obstacleNear(
        toolAt(random()),
        obstacles.length === 0 ? 0.05 : 0.4,
        `obstacle ${obstacles.length}`,
      );
      if (obstacles.length === 0 && !blocks({ ...alone(obstacle), clearance: 1e-4 }, [start, goal])) continue;
      if (!blocks(alone(obstacle), detour)) obstacles.push(obstacle);
    }
    if (obstacles.length === OBSTACLES) return { start, goal, scene: { obstacles } };
  }
  throw new Error('No scene was found for this arm.');
}
