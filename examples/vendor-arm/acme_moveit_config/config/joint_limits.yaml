default_velocity_scaling_factor: 0.5
default_acceleration_scaling_factor: 0.5
joint_limits:
  shoulder_joint: { has_velocity_limits: true, max_velocity: 1, has_acceleration_limits: true, max_acceleration: 2 }
  elbow_joint: { has_velocity_limits: true, max_velocity: 1.5, has_acceleration_limits: true, max_acceleration: 3 }
