controller_server:
  ros__parameters:
    controller_plugins: ["Cruise", "Dock"]
    Dock: {vx_max: 0.05}
    Cruise:
      vx_max: 0.8
      vx_min: -0.35
      wz_max: 1.9
      ax_min: -3.0
      motion_model: "Ackermann"
      AckermannConstraints: {min_turning_r: 0.4}
local_costmap:
  local_costmap:
    ros__parameters:
      robot_radius: 0.22
      footprint: "[ [0.5, 0.3], [0.5, -0.3], [-0.1, -0.3], [-0.1, 0.3] ]"
      footprint_padding: 0.03
velocity_smoother:
  ros__parameters:
    max_velocity: [0.6, 0.0, 2.0]
    min_velocity: [-0.25, 0.0, -2.0]
    max_accel: [1.5, 0.0, 3.2]
    max_decel: [-2.5, 0.0, -3.2]
    deadband_velocity: [0.0, 0.0, 0.0]
