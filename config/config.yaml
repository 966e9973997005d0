# README.md in this folder describes every key. A list of values for a parameter is a grid.
# The generated games were chosen so that several facilities open and multi mode matters. They are no sample of real
# markets: markets.yaml studies those. docs/findings.md has the answers of both.

modes: [single, multi]
alphas: [1, 1.1, 1.25, 1.5, 1.75, 2]
solver: fast
gap: 0
shard_size: 1000
rounding: {draws: 20, seed: 0}
frontier: {seeds: 4, effort: 100}

experiments:
  # Small games of five families, each at one set of prices. They also compare the rules of stability, and the smallest
  # take the slowest rule too.
  regional:
    family: regional
    seeds: 150
    parameters: {agents: 30, facilities: 8, peering: 3}
    budgets: {work_limit: 0.3}
    rules: [equal_shares, traffic_shares]
    rules_work_limit: 0.3
    map: true
  preferential:
    family: preferential
    seeds: 150
    parameters: {agents: 30, facilities: 5, attachments: 1, opening: 0.2, peering: 1.4}
    budgets: {work_limit: 0.3}
    rules: [equal_shares, traffic_shares]
    rules_work_limit: 0.3
  random:
    family: random
    seeds: 100
    parameters: {agents: 30, facilities: 5, degree: 2, opening: 0.2, peering: 1.4}
    budgets: {work_limit: 0.3}
    rules: [any_deviation, equal_shares, traffic_shares]
    rules_work_limit: 0.3
  planted:
    family: planted
    seeds: 40
    parameters: {agents: 24, facilities: 4, inside: 0.6, outside: 0.04, peering: 1.5}
    budgets: {work_limit: 0.3}
    rules: [equal_shares, traffic_shares]
    rules_work_limit: 0.3
  geometric:
    family: geometric
    seeds: 40
    parameters: {agents: 15, facilities: 4, degree: 4, peering: 0.4}
    budgets: {work_limit: 0.3}
    rules: [any_deviation, equal_shares, traffic_shares, pairwise]
    rules_work_limit: 0.3

  # Size: from 10 to 1,000 agents, the facilities grow from 4 to 13. The large games may end as intervals.
  growing:
    family: growing
    seeds: 40
    parameters: {like: [regional, preferential, random], agents: [10, 30]}
    pack: true
    budgets: false
    dynamics: false
  growing_large:
    family: growing
    seeds: 6
    parameters: {like: [regional, preferential, random], agents: [100, 300, 1000]}
    pack: true
    shard_size: 27
    work_limit: 1.5
    budgets: false
    dynamics: false

  # Is the peak over `peering` a threshold? One sweep with few partners, and one with many.
  peak:
    family: random
    seeds: 6
    parameters:
      agents: [30, 150, 1000]
      facilities: 3
      degree: [6, 24]
      peering: [1, 1.15, 1.3, 1.4, 1.5, 1.6, 1.7, 1.8, 1.95]
    pack: true
    shard_size: 250
    modes: single
    work_limit: 1.5
    budgets: false
    dynamics: false

  # Games that are built to have a fractional relaxation.
  set_cover:
    family: set_cover
    seeds: 30
    parameters: {elements: 20, sets: 8, peering: 0.8}
  frustrated:
    family: frustrated
    seeds: 30
    parameters: {length: 7, connection: 1.4}
  multiway_cut:
    family: multiway_cut
    seeds: 30
    parameters: {terminals: 4}
    modes: single # in multi mode they cost nothing

  # Games that approach the proven bounds.
  tight:
    family: tight
    parameters:
      example: [pos, poa, three_sevenths, multi_tradeoff]
      epsilon: [0.001, 0.03, 0.11, 0.26, 0.51, 0.76]

  # The traffic of three backbones, with their nodes as agents, over ranges of prices that come from these public
  # monthly figures. They are of different years, and are not adjusted.
  #   exchange port           £175 for 10 Gbit/s to £1,200 for 100, taken as $220 to $1,500 (LONAP's fees, 2023)
  #   transport of 10 Gbit/s  $2,000 locally to $6,000 across Europe (DrPeering, The Internet Peering Playbook, 2010)
  #   transit of 1 Mbit/s     $1 in London to $16 in São Paulo (TeleGeography, 2015)
  # `port` is a port's price over that of transport, so it lies between 0.04 and 0.75. `transit_price` is the bill for
  # 1 Gbit/s of transit over the price of a port with transport. We have no public figure for the cost of running an
  # exchange, and leave it at half of a connection's.
  sndlib:
    family: sndlib
    parameters:
      network: [abilene, geant, germany50]
      transit_price: [0.3, 0.6, 1, 1.5, 2, 3, 4]
      port: [0.06, 0.2, 0.7]
    budgets: {work_limit: 0.3}
    map: {network: geant, transit_price: 3, port: 0.2}

  # An invented market, with an invented assignment for today.
  example:
    family: files
    parameters: {path: data/example, assignment: data/example/today.csv}
    budgets: false

  # Larger games with a fixed number of facilities. They run only if you select them.
  regional_large:
    on_request: true
    family: regional
    seeds: 6
    parameters: {agents: [100, 300, 1000], facilities: 8, peering: 3}
    pack: true
    work_limit: 1.5
    budgets: {of_delta: [], work_limit: 0.75}
    dynamics: {runs: 5}
    map: {agents: 100}
  preferential_large:
    on_request: true
    family: preferential
    seeds: 6
    parameters: {agents: [100, 300, 1000], facilities: 5, attachments: 1, opening: 0.2, peering: 1.4}
    pack: true
    work_limit: 1.5
    budgets: {of_delta: [], work_limit: 0.75}
    dynamics: {runs: 5}
  random_large:
    on_request: true
    family: random
    seeds: 6
    parameters: {agents: [100, 300, 1000], facilities: 5, degree: 2, opening: 0.2, peering: 1.4}
    pack: true
    work_limit: 1.5
    budgets: {of_delta: [], work_limit: 0.75}
    dynamics: {runs: 5}
