# A car backs into a 2.7 m bay from a 6 m lane, between two parked cars.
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
  boundary: {points: [[-12, 0], [12, 0], [12, 11], [-12, 11]]}
  obstacles:
    - id: car-left
      polygon: {points: [[-3.5, 0.4], [-1.7, 0.4], [-1.7, 4.8], [-3.5, 4.8]]}
    - id: van-right
      polygon: {points: [[1.65, 0.3], [3.65, 0.3], [3.65, 5.1], [1.65, 5.1]]}
    - id: car-far-left
      polygon: {points: [[-6.3, 0.5], [-4.5, 0.5], [-4.5, 4.7], [-6.3, 4.7]]}
    - id: pillar
      circle: {center: [7, 4.5], radius: 0.3}
start: [-10, 8, 0]
mission:
  goal: [0, 1.3, 90deg]
  goal_tolerance: 0.035
  heading_tolerance: 1.2deg
simulation:
  title: Backing into a bay
  max_steering_rate: 0.9
