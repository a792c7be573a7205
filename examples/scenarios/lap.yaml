# A lap of a circuit. After 4 s a crate falls on the racing line, some way ahead.
profile:
  radius: 0.8
  safety_margin: 0.25
  wheelbase: 1.6
  max_curvature: 0.25
  max_speed: 10
  max_acceleration: 3
  max_deceleration: 5
  max_lateral_acceleration: 4
  command_latency: 0.1
  sensor_range: 30
start: [0, 0, 0]
mission:
  corridor: ../maps/circuit.csv
  goal_tolerance: 0.5
simulation:
  title: A lap, with a crate dropped on it
  noise: {position: 0.01, heading: 0.003, speed: 0.01}
  sensor: {field_of_view: 180deg}
  obstacles:
    - id: crate
      appears: 4
      polygon: {points: [[45, -2.6], [47, -2.6], [47, 0.4], [45, 0.4]]}
