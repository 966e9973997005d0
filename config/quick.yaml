# A small study, to try things out. README.md in this folder describes every key.

budgets: {work_limit: 0.5}

experiments:
  tight:
    family: tight
    parameters:
      example: [pos, three_sevenths]
      epsilon: [0.001, 0.01, 0.1, 0.3]
  geometric:
    family: geometric
    seeds: 10
    parameters: {agents: 10, facilities: 3, peering: [0.3, 0.6]}
    pack: true
  regional:
    family: regional
    seeds: 10
    parameters: {agents: [10, 25], facilities: 5, peering: 3}
    pack: true
  set_cover: # built to have a fractional relaxation
    family: set_cover
    seeds: 10
    parameters: {elements: 12, sets: 6, peering: 0.8}
  sndlib:
    family: sndlib
    parameters: {network: geant, transit_price: [1, 2, 3]}
  example:
    family: files
    parameters: {path: data/example, assignment: data/example/today.csv}
    map: true
