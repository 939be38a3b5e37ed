# Four plates through an enzyme assay. One arm carries them, and each must be read soon after it leaves the incubator.
batches: 4

resources:
  hotel: { slots: 20 }
  arm: {}
  dispenser: { slots: 1 }
  sealer: { slots: 1 }
  incubator: { capacity: 3, slots: 3 }
  reader1: { slots: 1 }
  reader2: { slots: 1 }

items:
  plate: { start: hotel, end: hotel }

transport:
  resource: arm
  duration: 20
  routes:
    - { from: dispenser, to: sealer, duration: 10 }

tasks:
  - { name: prime, once: true, resource: dispenser, duration: 1 min }
  - { name: dispense, item: plate, resource: dispenser, duration: 90, after: [prime] }
  - { name: seal, item: plate, resource: sealer, duration: 30, after: [{ task: dispense, max_wait: 45 }] }
  - { name: incubate, item: plate, resource: incubator, duration: 10 min }
  - name: read
    item: plate
    resource: [reader1, reader2]
    duration: 4 min
    after: [{ task: incubate, max_wait: 1 min }]
