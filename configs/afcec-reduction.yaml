title: afCEC removes the clusters that it does not need
paper: Spurek, Byrski and Tabor, "Online updating of active function cross-entropy clustering"
table: Figures 1 and 2
metrics: [mle, clusters, iterations]
notes: ["The paper does not name its set. Fire is one of its authors' characters, and the ampersand is generated."]
charts:
  - {kind: iterations, iterations: [0, 1, 3], figure: Figure 2}
  - {kind: pictures, figure: Figure 1}

cases:
  - {name: fire, data: fire}
  - {name: ampersand, generator: letters, settings: {text: "&", bold: false, points: 800}}

methods:
  # The paper removes a cluster below 5% of the points.
  - name: afCEC Hartigan
    method: afcec
    settings: {n_clusters: 10, split_merge: false, min_cluster_size: 0.05, snapshots: true}
  - {name: GMM, method: gmm, settings: {n_clusters: 10}}

claims:
  - claim: afCEC ends with fewer than the 10 clusters that it starts with.
    section: section 1
    method: afCEC Hartigan
    metrics: clusters
    cases: fire
    at_most: 9
