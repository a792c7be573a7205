# A hall with two one-way aisles round a rack, and a slow zone at the packing tables. The near
# aisle runs the wrong way.
map:
  boundary: {points: [[0, 0], [24, 0], [24, 10], [0, 10]]}
  obstacles:
    - {id: rack, polygon: {points: [[5, 3], [14, 3], [14, 6.5], [5, 6.5]]}}
  zones:
    - {id: south-aisle, one_way: 180deg, area: {points: [[5, 0], [14, 0], [14, 3], [5, 3]]}}
    - {id: north-aisle, one_way: 0deg, area: {points: [[5, 6.5], [14, 6.5], [14, 10], [5, 10]]}}
    - {id: packing, speed_limit: 0.5, area: {points: [[17, 0], [20, 0], [20, 10], [17, 10]]}}
profile: {radius: 0.35, safety_margin: 0.1, max_speed: 1.5, command_latency: 0.1}
start: [2, 1.5, 0]
mission: {goal: [22, 2]}
simulation: {title: One-way aisles and a slow zone}
