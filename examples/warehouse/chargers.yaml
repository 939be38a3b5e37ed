# One charger. The scout has it by day, and the porter by night.
warehouse:
  "06:00": { porter: porter_bay }
  "06:05": { scout: charger }
  "20:00": { scout: scout_bay }
  "20:05": { porter: charger }
parking: [porter_bay, scout_bay]
