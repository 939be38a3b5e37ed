upper_arm: 0.3
forearm: 0.2
reach: !degrees 150
