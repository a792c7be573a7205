# Two carts exchange ends through a lane that takes one, while a third stands in its mouth and
# makes way.
map:
  boundary: {points: [[0, 0], [16, 0], [16, 6], [0, 6]]}
  obstacles:
    - {id: south, polygon: {points: [[5, 0], [11, 0], [11, 2.4], [5, 2.4]]}}
    - {id: north, polygon: {points: [[5, 3.6], [11, 3.6], [11, 6], [5, 6]]}}
profile: {radius: 0.35, safety_margin: 0.05, command_latency: 0.05}
simulation:
  title: Taking turns in a single lane
  vehicles:
    - {id: west, start: [1.5, 1.5], goals: [[14.5, 1.5]]}
    - {id: east, start: [14.5, 4.5], goals: [[1.5, 4.5]]}
    - {id: idle, start: [11.3, 3], makes_way: true}
