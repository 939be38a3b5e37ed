# One robot takes three parts from goods-in to the lathe, the paint booth and the racks of maps/plant.yaml.
trees: deliveries.xml
batches: 3

resources:
  robot: {}
  goods_in: {}
  lathe: { slots: 1 }
  paint_booth: { capacity: 2, slots: 2 }
  racks: {}

items:
  part: { start: goods_in, end: racks }

transport: { resource: robot, duration: 60, tree: Carry }

tasks:
  - { name: turn, item: part, resource: lathe, duration: 3 min, tree: Machine }
  - { name: paint, item: part, resource: paint_booth, duration: 2 min, tree: Machine }
  - { name: dry, item: part, duration: 5 min }
