version: 1
urdf: ../../trees/robots/porter.urdf
rides: porter
start: { shoulder_lift: -0.9, elbow: 2.3, wrist_pitch: 1.5 }
arms:
  arm:
    tip: tool
    gripper: { joint: finger }
    postures:
      stowed: [0, -0.9, 2.3, 0, 1.5, 0]
obstacles:
  bin: { shape: box, size: [0.5, 1, 0.5], pose: [0.45, 6, 0.25] }
  bench: { shape: box, size: [0.5, 1, 0.5], pose: [11.55, 6, 0.25] }
