# What the vehicles of `scripts/demo --serve` share. The pallets and drums are not on the map, so
# each vehicle finds them with its own sensor.
map_id: depot
profile:
  radius: 0.35
  safety_margin: 0.05
  max_speed: 1.5
  max_acceleration: 1
  max_deceleration: 1.5
  max_lateral_acceleration: 0.6
  max_yaw_rate: 1.5
  command_latency: 0.05
  sensor_range: 4
simulation:
  obstacles:
    - {id: pallet-1, polygon: {points: [[5.6, 7.2], [6.8, 7.6], [6.55, 8.4], [5.35, 8]]}}
    - {id: pallet-2, polygon: {points: [[5.2, 1.4], [6.4, 1.4], [6.4, 2.2], [5.2, 2.2]]}}
    - {id: drum-1, circle: {center: [11.4, 9.3], radius: 0.3}}
    - {id: drum-2, circle: {center: [24.3, 6.1], radius: 0.3}}
    - {id: drum-3, circle: {center: [19.4, 8.7], radius: 0.3}}
