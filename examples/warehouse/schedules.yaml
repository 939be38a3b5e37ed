version: 1
schedules:
  - name: night patrol
    missions: [patrol]
    when: { mode: loop, at: 22:00, runs: 3, interval: 3 h }
    timeout: 30 min
  - name: look at the bench # at the hour of the scout's first round, and through the same corridor
    missions: [visit]
    robot: porter
    inputs: { place: bench }
    when: { mode: daily, at: 22:00 }
    minBattery: 0.3
  - name: follow the rota
    missions: [follow-rota]
    when: { mode: cron, cron: "0,5 6,20 * * *" }
    missed: run
