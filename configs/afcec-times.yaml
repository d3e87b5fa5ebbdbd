title: Time against the number of points and the dimension
paper: Spurek, Byrski and Tabor, "Online updating of active function cross-entropy clustering"
table: Figure 4
notes: ["Times are of one core, and differ from run to run."]
starts: 4
metrics: [seconds]
charts:
  - {kind: lines, against: points, log: true, figure: Figure 4}
  - {kind: lines, against: dimension, log: true, figure: Figure 4}

cases:
  - name: $points points
    group: A ball in the plane
    generator: ball
    settings: {points: $points}
    sweep: {points: [500, 2000, 8000, 32000]}
    values: {k: 5}
  - name: $dimension dimensions
    group: A ball of 2,000 points
    generator: ball
    settings: {points: 2000, dimension: $dimension}
    sweep: {dimension: [2, 4, 8, 16]}
    values: {k: 5}

methods:
  - {name: afCEC Hartigan, method: afcec, settings: {n_clusters: $k, split_merge: false}}
  - {name: afCEC Lloyd, method: afcec, settings: {n_clusters: $k, split_merge: false, algorithm: lloyd}}
  - {name: CEC, method: cec, settings: {n_clusters: $k, split_merge: false}}
  - {name: GMM, method: gmm, settings: {n_clusters: $k}}

claims:
  - claim: In high dimensions, afCEC is slower than CEC.
    section: section 6.1
    method: CEC
    metrics: seconds
    cases: 16 dimensions
    beats: [afCEC Hartigan]
