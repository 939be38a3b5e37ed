# missiontree rehearse trees/fetch-part.xml --scenario trees/scenarios/slippery-part.yaml
version: 1
description: The first grasp slips, and someone cancels on the way to the bench.

leaves:
  DriveTo: { takes: 20s, stopsIn: 800ms }
  Grasp:
    takes: 3s
    outputs: { width: 0.04 }
    results:
      - { result: failure, message: The part slipped. }
      - success

events:
  - { at: 35s, do: cancel }

expect:
  - whenever Grasp succeeded, Release runs before the end
  - Release and DriveTo never run together
  - the mission is canceled within 40 s
