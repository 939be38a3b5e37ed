# 12 m by 8 m: a store in the west, a packing hall in the east, and two corridors between them.
image: floor.png
mode: trinary
resolution: 0.1
origin: [0, 0, 0]
negate: 0
occupied_thresh: 0.65
free_thresh: 0.196
