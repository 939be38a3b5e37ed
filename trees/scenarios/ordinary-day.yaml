# missiontree rehearse trees/fetch-part.xml --scenario trees/scenarios/ordinary-day.yaml --runs 1000
# missiontree rehearse trees/fetch-part.xml --scenario trees/scenarios/ordinary-day.yaml --explore
version: 1
description: Drives vary, and now and then a grasp or the docking fails.

leaves:
  DriveTo: { takes: [15s, 30s], stopsIn: 800ms }
  Grasp: { takes: 3s, failureRate: 20% }
  Dock: { takes: 10s, failureRate: 2% }

expect:
  - Dock starts after Undock has ended
  - whenever Grasp succeeded, Release runs before the end
