upper_arm: 0.6
forearm: 0.4
reach: !degrees 150
