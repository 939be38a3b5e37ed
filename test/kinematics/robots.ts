import { Chain, parseUrdf, readUrdf } from 'missiontree/kinematics';

export const PORTER = 'trees/robots/porter.urdf';
export const porter = await readUrdf(PORTER);
export const porterArm = new Chain(porter, { tip: 'tool' });
/** The porter's arm bent forward, with the hand pointing down. */
export const READY = [0, 0.2, 1.4, 0, Math.PI - 1.6, 0];
export const DOWN = { x: 0, y: 1, z: 0, w: 0 };

export const at = (x, y, z, orientation = { x: 0, y: 0, z: 0, w: 1 }) => ({ position: { x, y, z }, orientation });

export function joint(
  name,
  type,
  parent,
  child,
  { xyz = '0 0 0', rpy = '0 0 0', axis = '0 0 1', range = [-3, 3], more = '' } = {},
) {
  return `<link name="${child}"/>
    <joint name="${name}" type="${type}">
      <parent link="${parent}"/><child link="${child}"/><origin xyz="${xyz}" rpy="${rpy}"/><axis xyz="${axis}"/>
      <limit lower="${range[0]}" upper="${range[1]}" velocity="2"/>${more}
    </joint>`;
}

export const urdf = (...parts) => `<robot name="test">\n<link name="base"/>\n${parts.join('\n')}\n</robot>`;

/** Two links of 1 m in the xy plane. */
export const planar = new Chain(
  parseUrdf(
    urdf(
      joint('a', 'revolute', 'base', 'upper'),
      joint('b', 'revolute', 'upper', 'lower', { xyz: '1 0 0' }),
      joint('end', 'fixed', 'lower', 'tip', { xyz: '1 0 0' }),
    ),
  ),
  { tip: 'tip' },
);

/** Seven joints that roll and pitch in turn, from `parent` to `${side}tip`. */
export function sevenJoints(parent, side = '', xyz = '0 0 0.15') {
  const lengths = [0, 0.2, 0.2, 0.2, 0.2, 0.2, 0.08];
  const joints = lengths.map((length, i) =>
    joint(`${side}j${i}`, i === 6 ? 'continuous' : 'revolute', i ? `${side}l${i - 1}` : parent, `${side}l${i}`, {
      xyz: i ? `0 0 ${length}` : xyz,
      axis: i % 2 ? '0 1 0' : '0 0 1',
      range: i % 2 ? [-2.1, 2.1] : [-2.9, 2.9],
    }),
  );
  return [...joints, joint(`${side}end`, 'fixed', `${side}l6`, `${side}tip`, { xyz: '0 0 0.1' })].join('\n');
}

export const redundant = new Chain(parseUrdf(urdf(sevenJoints('base'))), { tip: 'tip' });

/** The diagnostics that a call throws, as lines. */
export function refusal(call) {
  try {
    call();
  } catch (error) {
    return `${error.name}: ${error.message}`;
  }
  return 'nothing was thrown';
}
