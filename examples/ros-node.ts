// An executor inside a ROS 2 node of your own. It takes missions on ~/execute_mission and drives Nav2.
// With ROS and missiontree_interfaces sourced: node --import tsx examples/ros-node.ts
import { createExecutor, input, syncAction } from 'missiontree';
import { navigation } from 'missiontree/navigation';
import { connectRos, missionServer, nav2Base, rosPlugin } from 'missiontree/ros';
import rclnodejs from 'rclnodejs';

await rclnodejs.init();
const node = new rclnodejs.Node('guide');
const speech = node.createPublisher('std_msgs/msg/String', 'speech');

const Say = syncAction('Say', {
  ports: { text: input.string() },
  run({ text }) {
    speech.publish({ data: text });
  },
});

const ros = await connectRos({ rclnodejs, node });
const executor = await createExecutor({
  clock: ros.clock,
  nodes: [Say],
  plugins: [rosPlugin(ros), navigation({ robots: { guide: nav2Base(ros) } }), missionServer(ros)],
});
node.getLogger().info('Taking missions.');

// The order matters: the robot has stopped before the node that tells it to is destroyed.
await new Promise((resolve) => process.on('SIGINT', resolve).on('SIGTERM', resolve));
await executor.close();
await ros.close();
rclnodejs.shutdown();
