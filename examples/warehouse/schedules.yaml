version: 1
schedules:
  - name: night patrol
    missions: [patrol]
    when: { mode: loop, at: 22:00, runs: 3, interval: 3 h }
    timeout: 30 min
  - name: follow the rota
    missions: [follow-rota]
    when: { mode: cron, cron: "0,5 6,20 * * *" }
    missed: run
