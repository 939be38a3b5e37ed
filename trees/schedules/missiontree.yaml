# A host with a simulated robot that patrols at night and shares its dock by a rota. It keeps nothing when it ends.
version: 1
missions: [., ../patrol.xml]
schedules: schedules.yaml
rota: { file: chargers.yaml }
executors:
  default:
    map: ../maps/plant.yaml
    locations: ../locations.yaml
    robots:
      porter: { start: dock }
