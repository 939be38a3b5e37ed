# The robot of pick-and-place.xml. `missiontree run` finds this file by its name.
version: 1
urdf: robots/porter.urdf
rides: robot
start: {shoulder_lift: -0.9, elbow: 2.3, wrist_pitch: 1.5}
arms:
  arm:
    tip: tool
    gripper: {joint: finger}
    postures:
      stowed: [0, -0.9, 2.3, 0, 1.5, 0]
# In the map. Both tables are half a metre high.
obstacles:
  counter: {shape: box, size: [0.5, 1, 0.5], pose: [2.6, 0, 0.25]}
  lamp: {shape: sphere, size: 0.1, pose: [2.38, 0.05, 0.95]}
  desk: {shape: box, size: [1, 0.5, 0.5], pose: [0, 2.6, 0.25]}
