profile: {radius: 0.2, safety_margin: 0.08, command_latency: 0.1, sensor_range: 1.5, max_yaw_rate: 2, speed_response_time: 0.1}
map:
  boundary: {points: [[-1, -2], [4, -2], [4, 2], [-1, 2]]}
  obstacles: [{id: wall, polyline: {points: [[0, 1], [2, 1]]}}]
  zones: [{id: slow, speed_limit: 0.6, area: {points: [[1.5, -2], [4, -2], [4, 2], [1.5, 2]]}}]
  traffic_control: true
start: [0, 0, 0]
mission: {goal: [2, 0], via: [[0.4, 0]], via_tolerance: 0.1, goal_tolerance: 0.15}
simulation:
  title: Past a cone, by lidar
  step: 0.1
  max_time: 40
  seed: 7
  flaws: {speed_response_time: 0.1, turn_response_time: 0.05, speed_gain: 0.97, turn_gain: 0.95, steering_offset: 0.003,
          understeer: 0.001, side_slip: 0.002, min_speed: 0.01, min_yaw_rate: 0.02, pose_jump: 0.005,
          pose_jump_interval: 2, jitter: 0.01, loss: 0.01}
  lidars:
    - {id: front, mount: [0.1, 0, 0], beams: 36, field_of_view: 270deg, range: 1.5, noise: 0.005, period: 0.2,
       delay: 0.05, dust: 0.001, drop_out: 0.05, upside_down: true}
  obstacles:
    - {id: cone, circle: {center: [1.3, -0.7], radius: 0.2}}
    - {id: crate, polygon: {points: [[0, -1.2], [0.5, -1.2], [0.5, -0.8], [0, -0.8]]}}
