// Inverse kinematics and a planned motion without a mission, and then a mission that picks something up.
import { fileURLToPath } from 'node:url';
import { createExecutor, VirtualClock } from 'missiontree';
import { Chain, kinematics, planMotion, readUrdf, simulatedArm, solveIk } from 'missiontree/kinematics';

const robot = await readUrdf(fileURLToPath(new URL('../trees/robots/porter.urdf', import.meta.url)));
const chain = new Chain(robot, { tip: 'tool' });
const down = { x: 0, y: 1, z: 0, w: 0 };

const left = solveIk(chain, { position: { x: 0.3, y: 0.4, z: 0.6 }, orientation: down });
console.log(`IK converged: ${left.converged}`);

const pose = { position: { x: 0.45, y: 0, z: 0.5 }, orientation: down };
const post = { name: 'post', type: 'cylinder', radius: 0.05, length: 1, pose } as const;
const right = { position: { x: 0.3, y: -0.4, z: 0.6 }, orientation: down };
const trajectory = await planMotion(chain, left.joints, right, { scene: { obstacles: [post] } });
console.log(`Around the post in ${trajectory.points[trajectory.points.length - 1].time.toFixed(1)} s`);

const arm = { driver: simulatedArm({ robot }), tip: 'tool', gripper: { joint: 'finger' } };
const executor = await createExecutor({ clock: new VirtualClock(), plugins: [kinematics({ arms: { arm } })] });
const { status, blackboard } = await executor.start(`
  <root BTCPP_format="4">
    <BehaviorTree ID="Main">
      <Sequence>
        <AddObstacle object="cube" size="0.04;0.04;0.04" pose="0.5;0;0.4"/>
        <OpenGripper/>
        <MoveToPose goal="0.5;0;0.5;0;1;0;0"/>
        <MoveLinear goal="0.5;0;0.4"/>
        <CloseGripper object="{held}"/>
        <MoveRelative translation="0;0;0.1"/>
      </Sequence>
    </BehaviorTree>
  </root>`).result;
console.log(`${status}, holding the ${blackboard.held}`);
await executor.close();
