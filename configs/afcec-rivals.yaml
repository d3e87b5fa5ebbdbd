title: afCEC beside kernel and spectral methods
paper: Spurek, Byrski and Tabor, "Online updating of active function cross-entropy clustering"
table: Figure 9
notes:
  - The paper does not name its data sets, so these are our choice.
  - Each rival has the settings that scored best against the true classes of that case. afCEC has no such help.
metrics: [rand, jaccard]
charts: [{kind: bars, figure: Figure 9}, {kind: pictures, figure: Figure 8}]

# Beside k, the values are each rival's best settings on that case, from scripts/tune.py.
cases:
  - name: crossing arcs
    generator: arcs
    values: {k: 2, width: 0.05, neighbours: 20, scale: 15, power: 8, reach: 2, alpha: 20, patch: 30}
  - name: crossing lines
    generator: arcs
    settings: {parabolas: [[0, 1, 0], [0, -0.5, 0.2], [0, 0.1, -0.4]], points_per_arc: 150}
    values: {k: 3, width: 0.3, neighbours: 40, scale: 15, power: 8, reach: 2, alpha: 200, patch: 30}
  - name: parabolic
    data: parabolic
    values: {k: 2, width: 1.0, neighbours: 5, scale: 7, power: 8, reach: 2, alpha: 200, patch: 10}
  - name: pathbased
    data: pathbased
    values: {k: 3, width: 0.3, neighbours: 10, scale: 15, power: 2, reach: 0.4, alpha: 20, patch: 30}
  - name: spiral
    data: spiral
    values: {k: 3, width: 1.0, neighbours: 5, scale: 2, power: 2, reach: 0.4, alpha: 20, patch: 10}
  - name: wine
    data: wine
    values: {k: 3, width: 0.3, neighbours: 40, scale: 2, power: 2, reach: 0.4, alpha: 200, patch: 10}

methods:
  - {name: afCEC Hartigan, method: afcec, starts: 64, settings: {n_clusters: $k, split_merge: false, min_cluster_size: 0.05}}
  - name: afCEC Lloyd
    method: afcec
    starts: 64
    settings: {n_clusters: $k, split_merge: false, min_cluster_size: 0.05, algorithm: lloyd}
  - {name: Kernel k-means, method: cecx.baselines.KernelKMeans, settings: {n_clusters: $k, width: $width}}
  - name: Spectral
    method: sklearn.cluster.SpectralClustering
    starts: 1
    settings: {n_clusters: $k, affinity: nearest_neighbors, n_neighbors: $neighbours, n_init: 10}
  - {name: STSC, method: cecx.baselines.SelfTuningSpectral, starts: 1, settings: {n_clusters: $k, n_neighbors: $scale}}
  - {name: SMMC, method: cecx.baselines.SMMC, starts: 1, settings: {n_clusters: $k, patch: $patch, power: $power, reach: $reach}}
  - {name: SSC, method: cecx.baselines.SparseSubspace, starts: 1, settings: {n_clusters: $k, alpha: $alpha}}

claims:
  - claim: afCEC is like the other methods or better, within 0.05, in most comparisons.
    section: section 6.4
    method: afCEC Hartigan
    metrics: [rand, jaccard]
    beats: [Kernel k-means, Spectral, STSC, SMMC, SSC]
    margin: -0.05
    holds_in: most
  - claim: Hartigan's method scores better than Lloyd's in most cases.
    section: section 6.4
    method: afCEC Hartigan
    metrics: [rand, jaccard]
    beats: afCEC Lloyd
    holds_in: most
    verdict: not reproduced
    reason: >-
      On these small sets, both methods mostly reach the same partition, and more starts only bring
      them closer. Single starts show no steady advantage either. Where they differ, the lower cost
      is no nearer to the true classes.
