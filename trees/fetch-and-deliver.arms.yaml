# The robot of fetch-and-deliver.xml. The commands find this file by its name.
version: 1
urdf: robots/porter.urdf
rides: robot
start: {shoulder_lift: -0.9, elbow: 2.3, wrist_pitch: 1.5}
arms:
  arm:
    tip: tool
    gripper: {joint: finger}
obstacles:
  counter: {shape: box, size: [0.5, 1, 0.5], pose: [2.6, 0, 0.25]}
  desk: {shape: box, size: [1, 0.5, 0.5], pose: [0, 2.6, 0.25]}
