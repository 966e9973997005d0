# README.md in this folder describes every key. A list of values for a parameter is a grid.

modes: [single, multi]
alphas: [1, 1.1, 1.25, 1.5, 1.75, 2]
solver: fast
time_limit: 60
gap: 0
shard_size: 1000
rounding: {draws: 20, seed: 0}
frontier: {seeds: 4, effort: 100}

experiments:
  tight:
    family: tight
    parameters:
      example: [pos, poa, three_sevenths, multi_tradeoff]
      epsilon: [0.001, 0.003, 0.01, 0.03, 0.06, 0.11, 0.17, 0.26, 0.37, 0.51, 0.76, 0.9]
  random:
    family: random
    seeds: 55
    parameters: {agents: 10, facilities: 3, degree: 4, peering: [0.8, 1.2, 1.8, 3]}
  preferential:
    family: preferential
    seeds: 55
    parameters: {agents: 12, facilities: 3, opening: 0, peering: [0.7, 1.2, 1.8, 3]}
  planted:
    family: planted
    seeds: 55
    parameters: {agents: 12, facilities: 3, peering: [0.6, 0.9, 1.5, 3]}
  geometric:
    family: geometric
    seeds: 55
    parameters: {agents: 15, facilities: 4, degree: 4, peering: [0.2, 0.4, 0.7, 1.2]}
  set_cover:
    family: set_cover
    seeds: 40
    parameters: {elements: 12, sets: 6, peering: [0.4, 0.8]}
  frustrated:
    family: frustrated
    seeds: 40
    parameters: {length: 5, connection: [1.2, 1.6]}
  multiway_cut:
    family: multiway_cut
    seeds: 25
    parameters: {terminals: [3, 4]}
  sndlib:
    family: sndlib
    parameters:
      network: [abilene, geant, germany50]
      transit_price: [0.5, 0.75, 1, 1.25, 1.5, 1.75, 2, 2.5, 3, 3.5, 4]
    map: {network: geant, transit_price: 3}
  example:
    family: files
    parameters: {path: data/example, assignment: data/example/today.csv}
