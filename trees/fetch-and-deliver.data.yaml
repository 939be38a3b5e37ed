# The places and postures of fetch-and-deliver.xml. The commands find this file by its name.
version: 1
locations:
  counter: [2.05, 0, 0]
  desk: [0, 2.05, 1.57]
# Seen from the robot, with the hand pointing down.
gripper_poses:
  above_table: {position: [0.4, 0, 0.7], orientation: [0, 1, 0, 0]}
  on_table: {position: [0.4, 0, 0.58], orientation: [0, 1, 0, 0]}
joint_poses:
  stowed: [0, -0.9, 2.3, 0, 1.5, 0]
