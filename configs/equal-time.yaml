# The structured search against the MCEC paper's random starts. `cecx table DIR --effort` gives
# both the same CPU time. The starts are set so that random starts have at least the search's time.
title: The search and random starts, at equal CPU time
paper: Byrski, Spurek and Tabor, "Gaussian model for closed curves"
notes: ["The target is within 0.01 of the lowest cost that either method finds on that draw."]
repeats: 3
target: {tolerance: 0.01}
metrics: [cost, ari, reached]
charts: [{kind: effort}]
presets:
  thorough: {repeats: 10}

cases:
  - name: $k apart, order $order
    group: apart
    generator: curves
    settings: {curves: $k, order: $order}
    values: {k: 8, order: 1}
  - name: $k apart, order $order
    group: apart
    generator: curves
    settings: {curves: $k, order: $order}
    values: {k: 4, order: 2}
  - name: $k crossing, order $order
    group: crossing
    generator: curves
    settings: {curves: $k, order: $order, crossing: true}
    values: {k: 8, order: 1}
  - name: $k crossing, order $order
    group: crossing
    generator: curves
    settings: {curves: $k, order: $order, crossing: true}
    values: {k: 4, order: 2}

methods:
  - {name: MCEC, method: mcec, starts: 4, settings: {n_clusters: $k, order: $order}}
  - name: MCEC random starts
    method: mcec
    starts: 256
    settings: {n_clusters: $k, order: $order, init: random}

claims:
  - claim: With curves apart, random starts come within 0.05 of the search's cost.
    method: MCEC random starts
    metrics: cost
    cases: ["8 apart, order 1", "4 apart, order 2"]
    beats: MCEC
    margin: -0.05
  - claim: Where curves cross, the search finds a lower cost.
    method: MCEC
    metrics: cost
    cases: ["8 crossing, order 1", "4 crossing, order 2"]
    beats: MCEC random starts
    margin: 0.01
