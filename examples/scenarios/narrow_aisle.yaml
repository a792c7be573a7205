# A 0.90 x 0.62 m cart takes a 0.72 m aisle, which no disc round it would fit.
profile:
  outline: {points: [[-0.45, -0.31], [0.45, -0.31], [0.45, 0.31], [-0.45, 0.31]]}
  safety_margin: 0.02
  max_speed: 0.8
  max_yaw_rate: 1
  command_latency: 0.05
map:
  boundary: {points: [[0, 0], [12, 0], [12, 5], [0, 5]]}
  obstacles:
    - id: rack-south
      polygon: {points: [[3.5, 0], [8.5, 0], [8.5, 2.14], [3.5, 2.14]]}
    - id: rack-north
      polygon: {points: [[3.5, 2.86], [8.5, 2.86], [8.5, 5], [3.5, 5]]}
start: [1, 1, 90deg]
mission:
  goal: [11, 4, 90deg]
  goal_tolerance: 0.05
simulation:
  title: Down a narrow aisle
