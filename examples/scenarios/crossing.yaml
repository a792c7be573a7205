# A delivery robot crosses a square. Driving straight on, it would meet each of these walkers.
profile:
  radius: 0.3
  safety_margin: 0.1
  max_speed: 1.2
  max_acceleration: 1.5
  max_deceleration: 2
  max_lateral_acceleration: 1.5
  max_yaw_rate: 2
  command_latency: 0.05
  sensor_range: 8
map:
  obstacles:
    - {id: planter, circle: {center: [6, 3.2], radius: 0.7}}
    - {id: bench, polygon: {points: [[13, -3], [15, -3], [15, -2.4], [13, -2.4]]}}
start: [0, 0, 0]
mission:
  goal: [18, 0]
  goal_tolerance: 0.2
simulation:
  title: Crossing a square among walkers
  obstacles:
    - {id: walker-1, circle: {radius: 0.25}, route: [[4, -4.8], [4, 5]]}
    - {id: walker-2, circle: {radius: 0.25}, route: [[8.5, 5], [7.5, -5]], appears: 3.2}
    - {id: walker-3, circle: {radius: 0.25}, route: [[9.3, 5], [8.3, -5]], appears: 3.6}
    - {id: walker-4, circle: {radius: 0.25}, route: [[9, -5], [15, 5]], appears: 4.6, speed: 1}
