/** The generator that the baseline's targets were drawn with. */
export function mulberry32(seed) {
  let state = seed;
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let bits = Math.imul(state ^ (state >>> 15), state | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
  };
}

/** Joint values drawn evenly from within the limits, and from -π to π for a joint that has none. */
export function drawConfigurations(chain, count, seed = 1) {
  const random = mulberry32(seed);
  return Array.from({ length: count }, () =>
    chain.joints.map(({ lower, upper }) =>
      Number.isFinite(lower) ? lower + random() * (upper - lower) : (2 * random() - 1) * Math.PI,
    ),
  );
}

/** Checks an answer without trusting the solver: within the limits, and at the goal in position and in angle. */
export function reaches(chain, joints, goal, tolerance) {
  const { position, orientation } = chain.forward(joints);
  const gap = (a, b, sign) => Math.hypot(...Object.keys(a).map((key) => a[key] - sign * b[key]));
  const angle = 2 * Math.min(gap(orientation, goal.orientation, 1), gap(orientation, goal.orientation, -1));
  const withinLimits = chain.joints.every(({ lower, upper }, j) => joints[j] >= lower && joints[j] <= upper);
  return withinLimits && gap(position, goal.position, 1) <= tolerance && angle <= tolerance * (1 + 1e-6);
}
