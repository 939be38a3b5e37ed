# missiontree experiment trees/temporal/compare.yaml --out results
title: Does more time give shorter plans?
limits: { time: 3, memory: 1024 }
planners:
  default: {}
  patient: { optimal: true }
  # popf: { command: [popf, '{domain}', '{problem}'] }
suites:
  inspection: inspection
  airlock: airlock
values:
  expanded: '^expanded: (\d+)'
