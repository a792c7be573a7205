# A pallet blocks the only door. The cart waits, and drives on when it sees that the pallet is gone.
profile:
  radius: 0.3
  safety_margin: 0.05
  command_latency: 0.05
  sensor_range: 3
map:
  boundary: {points: [[0, 0], [12, 0], [12, 5], [0, 5]]}
  obstacles:
    - {id: wall-south, polyline: {points: [[7, 0], [7, 1.8]]}}
    - {id: wall-north, polyline: {points: [[7, 3.2], [7, 5]]}}
start: [1, 1, 0]
mission:
  goal: [11, 4]
simulation:
  title: Waiting for a door to clear
  obstacles:
    - id: pallet
      disappears: 9
      polygon: {points: [[6.4, 2.1], [7.6, 2.1], [7.6, 2.9], [6.4, 2.9]]}
