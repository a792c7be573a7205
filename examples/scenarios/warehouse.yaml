# A dozen mixed vehicles work a warehouse. Two of them fit side by side in the main aisles, only one
# between the racks, and the packing room has one door.
map:
  boundary: {points: [[0, 0], [34, 0], [34, 18], [0, 18]]}
  obstacles:
    - {id: rack-1, polygon: {points: [[6, 4], [14, 4], [14, 5.2], [6, 5.2]]}}
    - {id: rack-2, polygon: {points: [[6, 6.9], [14, 6.9], [14, 8.1], [6, 8.1]]}}
    - {id: rack-3, polygon: {points: [[6, 9.9], [14, 9.9], [14, 11.1], [6, 11.1]]}}
    - {id: rack-4, polygon: {points: [[6, 12.8], [14, 12.8], [14, 14], [6, 14]]}}
    - {id: rack-5, polygon: {points: [[17.5, 4], [23, 4], [23, 5.2], [17.5, 5.2]]}}
    - {id: rack-6, polygon: {points: [[17.5, 6.9], [23, 6.9], [23, 8.1], [17.5, 8.1]]}}
    - {id: rack-7, polygon: {points: [[17.5, 9.9], [23, 9.9], [23, 11.1], [17.5, 11.1]]}}
    - {id: rack-8, polygon: {points: [[17.5, 12.8], [23, 12.8], [23, 14], [17.5, 14]]}}
    - {id: wall-south, polygon: {points: [[28, 13.2], [27.8, 13.2], [27.8, 9], [34, 9], [34, 9.2], [28, 9.2]]}}
    - {id: wall-north, polygon: {points: [[27.8, 14.8], [28, 14.8], [28, 18], [27.8, 18]]}}
    - {id: column, circle: {center: [27.9, 4.6], radius: 0.3}}
profile:
  radius: 0.35
  safety_margin: 0.08
  max_speed: 1.5
  max_acceleration: 1
  max_deceleration: 1.5
  max_lateral_acceleration: 0.8
  max_yaw_rate: 1.5
  command_latency: 0.05
mission: {goal_tolerance: 0.15}
simulation:
  title: A dozen vehicles in one warehouse
  vehicles:
    - {id: picker-1, start: [1, 3.5, 0], goals: [[32.5, 16.8], [1, 3.5]]}
    - {id: picker-2, start: [1, 6, 0], goals: [[32.5, 10.5], [1, 6]]}
    - {id: picker-3, start: [1, 9, 0], goals: [[33, 6], [1, 9]]}
    - {id: picker-4, start: [1, 12, 0], goals: [[33, 3.5], [1, 12]]}
    - {id: picker-5, start: [33, 7.8, 180deg], goals: [[1, 14.5], [33, 7.8]]}
    - {id: picker-6, start: [33, 13.6, 180deg], goals: [[1, 7.5], [33, 13.6]]}
    - id: cart-1
      profile: &cart {max_speed: 1.2, outline: {points: [[-0.5, -0.33], [0.5, -0.33], [0.5, 0.33], [-0.5, 0.33]]}}
      start: [14.5, 0.9, 90deg]
      goals: [[17, 17.1], [14.5, 0.9]]
    - {id: cart-2, profile: *cart, start: [14.5, 17.1, -90deg], goals: [[17, 0.9], [14.5, 17.1]]}
    - {id: cart-3, profile: *cart, start: [29.5, 10.3, 90deg], goals: [[9, 17.1], [29.5, 10.3]]}
    - {id: cart-4, profile: *cart, start: [22, 0.9, 90deg], goals: [[29.5, 17], [22, 0.9]]}
    - id: tug-1
      profile: &tug
        outline: {points: [[-0.3, -0.4], [1.2, -0.4], [1.2, 0.4], [-0.3, 0.4]]}
        max_curvature: 0.9
        max_speed: 1.2
        can_reverse: true
      start: [1.5, 1.2, 0]
      goals: [[31.5, 1.2], [2, 1.2]]
    - {id: tug-2, profile: *tug, start: [25.5, 16.6, 180deg], goals: [[2, 16.6], [25, 16.6]]}
