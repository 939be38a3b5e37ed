# What errands.yaml refers to. The commands find this file beside a task file.
version: 1
locations:
  kitchen: [-2, 1, 3.1416]
waypoints:
  office:
  - {x: 2, y: 0, theta: 0}
  - {x: 2, y: 2, theta: 1.57}
joint_poses:
  stowed: [0, -0.9, 2.3, 0, 1.5, 0]
trajectories:
  wave:
  - [0, -0.3, 0.8, 0, 0.5, 0]
  - [0.5, -0.3, 0.8, 0, 0.5, 0]
  - [-0.5, -0.3, 0.8, 0, 0.5, 0]
