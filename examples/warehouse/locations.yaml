# x, y and yaw. The plan's places and corridors, and the rota's waypoints, are these names.
version: 1
locations:
  charger: [1, 1, 3.1416]
  porter_bay: [3.4, 5, 1.57]
  scout_bay: [3.4, 3, -1.57]
  bin: [1.1, 6, 3.1416]
  bench: [10.9, 6, 0]
  gate: [11, 1, 0]
  north: [6, 6.7]
  south: [6, 1.3]
