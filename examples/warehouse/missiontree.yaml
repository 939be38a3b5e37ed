# A warehouse with two simulated robots. README.md says what to try.
version: 1
store: warehouse.db
missions: [missions]
schedules: schedules.yaml
rota: { file: chargers.yaml, zone: UTC, carryOver: true }

executors:
  warehouse:
    concurrency: 2 # a mission for each robot
    robots:
      porter: { start: porter_bay }
      scout: { start: scout_bay }
    map: floor.yaml
    locations: locations.yaml
    obstacles: [{ x: 6, y: 6.7, width: 0.8, height: 1.2 }] # a pallet in the north corridor
    arms: arms.yaml
    domain: domain.pddl
    problem: problem.pddl
