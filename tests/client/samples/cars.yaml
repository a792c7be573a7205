agents:
  - {name: red, start: [5, 5, 0], goal: [20, 5, 1.57]}
  - {name: blue, start: [20, 15, 3.14], goal: [5, 15, -1.57]}
map:
  dimensions: [25, 20]
  obstacles:
    - [12.5, 10]
    - [20, 2.5]
    - [20, 7.5]
