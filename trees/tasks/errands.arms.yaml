# The robot of errands.yaml. The commands find this file by its name.
version: 1
urdf: ../robots/porter.urdf
rides: robot
start: {shoulder_lift: -0.9, elbow: 2.3, wrist_pitch: 1.5}
arms:
  arm: {tip: tool}
