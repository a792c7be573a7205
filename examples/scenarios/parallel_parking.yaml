# A car backs into a slot at the kerb that is one and a half times its length.
profile:
  outline: {points: [[-0.9, -0.9], [3.5, -0.9], [3.5, 0.9], [-0.9, 0.9]]}  # round the rear axle
  wheelbase: 2.7
  max_curvature: 0.22
  max_curvature_rate: 0.3
  can_reverse: true
  safety_margin: 0.08
  max_speed: 1
  command_latency: 0.1
map:
  boundary: {points: [[-9, 0], [17, 0], [17, 7.5], [-9, 7.5]]}
  obstacles:
    - id: car-behind
      polygon: {points: [[-4.5, 0.25], [0, 0.25], [0, 2.05], [-4.5, 2.05]]}
    - id: car-ahead
      polygon: {points: [[6.6, 0.25], [11, 0.25], [11, 2.05], [6.6, 2.05]]}
start: [-6, 3.9, 0]
mission:
  goal: [2, 1.25, 0]
  goal_tolerance: 0.035
  heading_tolerance: 1.2deg
simulation:
  title: Parallel parking
  max_steering_rate: 0.9
