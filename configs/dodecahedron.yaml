title: Twelve circles on a dodecahedron
paper: Byrski, Spurek and Tabor, "Gaussian model for closed curves"
table: Figure 8
metrics: [ari, cost, clusters]
notes:
  - '"MCEC random starts" is the paper''s MCEC, and "MCEC" is our search. The paper shows one run, and does not say how it was started.'
charts: [{kind: pictures, figure: Figure 8}, {kind: iterations, iterations: [1, 6], figure: Figure 8}]

cases:
  - {name: dodecahedron, generator: dodecahedron, settings: {points_per_curve: 120}}

methods:
  - {name: MCEC, method: mcec, starts: 8, settings: {n_clusters: 12, order: 1}}
  - name: MCEC random starts
    method: mcec
    starts: 256
    settings: {n_clusters: 12, order: 1, init: random, snapshots: true}

claims:
  - {claim: Our search finds all 12 circles., method: MCEC, metrics: ari, at_least: 0.995}
  - claim: 8 starts of our search reach a lower cost than 256 random starts.
    method: MCEC
    metrics: cost
    beats: MCEC random starts
