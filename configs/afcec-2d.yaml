title: Simple 2-D sets and Chinese characters
paper: Spurek, Byrski and Tabor, "Online updating of active function cross-entropy clustering"
table: Table 1
notes:
  - Dog and cat are the paper's characters. Its "father" is not among the sets that its authors published, so their "fire" stands in. The circle and the spiral are ours.
  - An afCEC cluster counts its 6 free parameters, where the paper counts 8.
starts: 64
metrics: [mle, aic, bic]
charts:
  - {kind: lines, against: k, figure: Figure 6a}
  - {kind: pictures, cases: ["spiral, k = 10", "fire, k = 6", "dog, k = 6", "cat, k = 25"], figure: Figure 5}

cases:
  - name: circle, k = $k
    group: circle
    generator: given-curve
    settings: {coefficients: [[0, 0], [1, 0], [0, 1]], sigma: 0.03}
    sweep: {k: [2, 4, 6, 8]}
  - {name: "spiral, k = $k", group: spiral, generator: spiral, sweep: {k: [6, 10, 14, 18]}}
  - {name: "fire, k = $k", group: fire, data: fire, sweep: {k: [4, 6, 8, 10]}}
  - {name: "dog, k = $k", group: dog, data: dog, sweep: {k: [4, 6, 8, 10]}}
  - {name: "cat, k = $k", group: cat, data: cat, sweep: {k: [15, 25, 30, 35]}}

# At the default of 1%, cat would lose the small clusters of its short strokes, which GMM may keep.
methods:
  - name: afCEC Hartigan
    method: afcec
    settings: {n_clusters: $k, split_merge: false, min_cluster_size: 0.005}
  - name: afCEC Lloyd
    method: afcec
    settings: {n_clusters: $k, split_merge: false, min_cluster_size: 0.005, algorithm: lloyd}
  - {name: CEC, method: cec, settings: {n_clusters: $k, split_merge: false, min_cluster_size: 0.005}}
  - {name: GMM, method: gmm, settings: {n_clusters: $k}}

claims:
  - claim: Hartigan's method finds a lower cost than Lloyd's in most cases.
    section: section 6.2
    method: afCEC Hartigan
    metrics: cost
    beats: afCEC Lloyd
    holds_in: most
  - claim: With the same number of clusters, afCEC usually has the largest likelihood.
    section: section 6.2
    method: afCEC Hartigan
    metrics: mle
    beats: [CEC, GMM]
    holds_in: most
  - claim: On the simple sets, afCEC needs fewer clusters than CEC and GMM for the same likelihood.
    section: section 6.2
    method: afCEC Hartigan
    metrics: mean_mle
    cases: ["circle, k = 4", "spiral, k = 10"]
    rival_cases: ["circle, k = 6", "spiral, k = 14"]
    beats: [CEC, GMM]
  - claim: 6 afCEC clusters match 10 Gaussians on dog, and 25 match 35 on cat, to 0.05 nats a point.
    section: section 6.2
    method: afCEC Hartigan
    metrics: mean_mle
    cases: ["dog, k = 6", "cat, k = 25"]
    rival_cases: ["dog, k = 10", "cat, k = 35"]
    beats: [CEC, GMM]
    margin: -0.05
