# Schedules for the host in missiontree.yaml, beside this file.
version: 1
schedules:
  - name: follow the rota
    missions: [go-charge]
    when: { mode: cron, cron: "0,5 6,18 * * *", zone: local }
    missed: run
  - name: night rounds
    missions: [patrol, go-charge]
    when: { mode: loop, at: 22:00, runs: 3, interval: 2 h, zone: local }
    minBattery: 0.4
    timeout: 1 h
