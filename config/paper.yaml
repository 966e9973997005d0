# The default study with more seeds, larger dense games and longer searches.
# README.md in this folder describes every key, and docs/findings.md the questions.


experiments:
  # Small games of five families, each at one set of prices.
  regional:
    family: regional
    seeds: 400
    parameters: {agents: 30, facilities: 8, peering: 3}
    budgets: {work_limit: 1}
    rules: [equal_shares, traffic_shares]
    rules_work_limit: 1
    map: true
  preferential:
    family: preferential
    seeds: 400
    parameters: {agents: 30, facilities: 5, attachments: 1, opening: 0.2, peering: 1.4}
    budgets: {work_limit: 1}
    rules: [equal_shares, traffic_shares]
    rules_work_limit: 1
  random:
    family: random
    seeds: 300
    parameters: {agents: 30, facilities: 5, degree: 2, opening: 0.2, peering: 1.4}
    budgets: {work_limit: 1}
    rules: [any_deviation, equal_shares, traffic_shares]
    rules_work_limit: 1
  planted:
    family: planted
    seeds: 200
    parameters: {agents: 24, facilities: 4, inside: 0.6, outside: 0.04, peering: 1.5}
    budgets: {work_limit: 1}
    rules: [equal_shares, traffic_shares]
    rules_work_limit: 1
  geometric:
    family: geometric
    seeds: 200
    parameters: {agents: 15, facilities: 4, degree: 4, peering: 0.4}
    budgets: {work_limit: 1}
    rules: [any_deviation, equal_shares, traffic_shares, pairwise]
    rules_work_limit: 1

  # Size: from 10 to 1,000 agents, the facilities grow from 4 to 13. The large games may end as intervals.
  growing:
    family: growing
    seeds: 200
    parameters: {like: [regional, preferential, random], agents: [10, 30]}
    pack: true
    budgets: false
    dynamics: false
  growing_large:
    family: growing
    seeds: 12
    parameters: {like: [regional, preferential, random], agents: [100, 300, 1000]}
    pack: true
    shard_size: 24
    work_limit: 4
    budgets: false
    dynamics: false

  # Is the peak over `peering` a threshold? Sweeps with few partners, with more and with many.
  peak:
    family: random
    seeds: 8
    parameters:
      agents: [30, 150, 1000, 3000]
      facilities: 3
      degree: [6, 16, 24]
      peering: [1, 1.15, 1.3, 1.35, 1.4, 1.5, 1.6, 1.65, 1.7, 1.75, 1.8, 1.95]
    pack: true
    shard_size: 250
    modes: single
    work_limit: 4
    budgets: false
    dynamics: false

  # Games that are built to have a fractional relaxation.
  set_cover:
    family: set_cover
    seeds: 200
    parameters: {elements: 20, sets: 8, peering: 0.8}
  frustrated:
    family: frustrated
    seeds: 200
    parameters: {length: 7, connection: 1.4}
  multiway_cut:
    family: multiway_cut
    seeds: 200
    parameters: {terminals: 4}
    modes: single # in multi mode they cost nothing

  # Games that approach the proven bounds.
  tight:
    family: tight
    parameters:
      example: [pos, poa, three_sevenths, multi_tradeoff]
      epsilon: [0.001, 0.03, 0.11, 0.26, 0.51, 0.76]

  # The traffic of six backbones, with their nodes as agents, over the ranges of prices that config.yaml derives.
  sndlib:
    family: sndlib
    parameters:
      network: [abilene, geant, germany50, cost266, janos-us, nobel-eu]
      transit_price: [0.3, 0.45, 0.6, 0.8, 1, 1.25, 1.5, 2, 2.5, 3, 3.5, 4]
      port: [0.06, 0.2, 0.7]
    budgets: {work_limit: 1}
    map: {network: geant, transit_price: 3, port: 0.2}

  # Larger games with a fixed number of facilities. They run only if you select them.
  regional_large:
    on_request: true
    family: regional
    seeds: 12
    parameters: {agents: [100, 300, 1000, 3000], facilities: 8, peering: 3}
    pack: true
    shard_size: 24
    work_limit: 4
    budgets: {of_delta: [], work_limit: 2}
    dynamics: {runs: 5}
    map: {agents: 100}
  preferential_large:
    on_request: true
    family: preferential
    seeds: 12
    parameters: {agents: [100, 300, 1000, 3000], facilities: 5, attachments: 1, opening: 0.2, peering: 1.4}
    pack: true
    shard_size: 24
    work_limit: 4
    budgets: {of_delta: [], work_limit: 2}
    dynamics: {runs: 5}
  random_large:
    on_request: true
    family: random
    seeds: 12
    parameters: {agents: [100, 300, 1000, 3000], facilities: 5, degree: 2, opening: 0.2, peering: 1.4}
    pack: true
    shard_size: 24
    work_limit: 4
    budgets: {of_delta: [], work_limit: 2}
    dynamics: {runs: 5}
