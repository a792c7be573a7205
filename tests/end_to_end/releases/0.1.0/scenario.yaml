profile: {radius: 0.2, safety_margin: 0.05, command_latency: 0.1, sensor_range: 1.2, max_yaw_rate: 2}
map:
  boundary: {points: [[-1, -2], [4, -2], [4, 2], [-1, 2]]}
  obstacles: [{id: wall, polyline: {points: [[0, 1], [2, 1]]}}]
start: [0, 0, 0]
mission: {goal: [2, 0], via: [[0.3, 0]], goal_tolerance: 0.15}
simulation:
  title: Round a cone
  step: 0.2
  max_time: 40
  latency: 0.1
  noise: {position: 0.002, heading: 0.001, speed: 0.01}
  seed: 7
  sensor: {range: 1.2, field_of_view: 4, centers_only: true}
  obstacles:
    - {id: cone, circle: {center: [1.3, -0.25], radius: 0.1}, lifetime: 30, disappears: 35}
    - {id: cat, circle: {radius: 0.1}, route: [[0, -1], [-0.5, -1.5]], speed: 0.5, appears: 0.2}
