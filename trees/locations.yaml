# Named places on maps/plant.yaml, as [x, y, yaw]. The commands find this file beside a mission.
version: 1
locations:
  dock: [0, 4, 3.1416]
  goods_in: [8.8, 0, 1.57]
  racks: [5, 5.2, 3.1416]
  fire_exit: [0.5, 8, 1.57]
  lathe: [15.6, 7.6, -1.57]
  paint_booth: [15.6, 0.4, 3.1416]
  # Where robots wait for the door, and where they leave it: each way has its own, so that nobody stands in the way.
  door_west_in: [8.8, 3, 0.6]
  door_east_out: [11.4, 3, -0.8]
  door_east_in: [11.4, 5, -2.5]
  door_west_out: [8.8, 5, 2.3]
