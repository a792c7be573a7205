map:
  grid: {width: 2, height: 2, resolution: 1.5, origin: [0, 0, 30deg], cells: AGQA/w==}
  boundary: {points: [[0, 0], [4, 0], [4, 4]]}
  zones: [{one_way: 90deg, area: {points: [[0, 0], [1, 0], [1, 1]]}}]
profile: {radius: 0.3, max_curvature: 1.25}
start: [1, 0.5, 0]
mission: {goal: [3, 1]}
simulation: {flaws: {loss: 0.1}, lidars: [{beams: 90}]}
