# A store with three racks and a workshop, 18 m by 10 m, with one door between them.
image: plant.png
mode: trinary
resolution: 0.05
origin: [-1.5, -1.5, 0]
negate: 0
occupied_thresh: 0.65
free_thresh: 0.196
