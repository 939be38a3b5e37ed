# Two robots share the plant's one dock. Whichever is off it waits at a parking place.
plant:
  "00:00": { porter: dock, sweeper: racks }
  "06:00": { porter: goods_in }
  "06:05": { sweeper: dock }
  "18:00": { sweeper: racks }
  "18:05": { porter: dock }
parking: [racks, goods_in]
