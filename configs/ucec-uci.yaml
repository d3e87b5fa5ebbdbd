title: Four sets from the UCI repository
paper: Brzeski and Spurek, "Uniform cross-entropy clustering"
table: Table 2
notes:
  - Features are unscaled, and GMM is diagonal.
  - A start of UCEC-r descends again after each random move, so its 64 starts take longer than UCEC's 256.
  - UCEC-m+ is not in the paper. It is our search, which also splits and merges.
published: ucec-uci
starts: 256
metrics: [ari, mean_mle, aic, bic]
charts: [{kind: bars, metrics: ari, figure: Table 2}]

cases:
  - {name: iris, data: iris, values: {k: 3}}
  - {name: cancer, data: cancer, values: {k: 2}}
  - {name: seeds, data: seeds, values: {k: 3}}
  - {name: wine, data: wine, values: {k: 3}}

methods:
  - {name: k-means, method: kmeans, settings: {n_clusters: $k}}
  - {name: GMM, method: gmm, settings: {n_clusters: $k, covariance: diagonal}}
  - {name: CEC, method: cec, settings: {n_clusters: $k, split_merge: false, min_cluster_size: 0.03}}
  - {name: U-EM, method: uniform-em, settings: {n_clusters: $k}}
  - {name: UCEC, method: ucec, settings: {n_clusters: $k, moves: single, split_merge: false}}
  - {name: UCEC-r, method: ucec, starts: 64, settings: {n_clusters: $k, moves: random, split_merge: false}}
  - {name: UCEC-m, method: ucec, settings: {n_clusters: $k, moves: multi, split_merge: false}}
  - {name: UCEC-m+, method: ucec, starts: 16, settings: {n_clusters: $k}}

claims:
  - claim: On iris, UCEC-m reaches the best published mean log-likelihood of any UCEC, -2.27.
    section: Table 2
    method: UCEC-m
    metrics: mean_mle
    cases: iris
    at_least: -2.275
  - claim: On cancer, UCEC-m reaches the best published mean log-likelihood of any UCEC, -3.069.
    section: Table 2
    method: UCEC-m
    metrics: mean_mle
    cases: cancer
    at_least: -3.0695
  - claim: On seeds, UCEC-m reaches the best published mean log-likelihood of any UCEC, -1.273.
    section: Table 2
    method: UCEC-m
    metrics: mean_mle
    cases: seeds
    at_least: -1.2735
  - claim: On wine, UCEC-m reaches the best published mean log-likelihood of any UCEC, -19.91.
    section: Table 2
    method: UCEC-m
    metrics: mean_mle
    cases: wine
    at_least: -19.915
  - claim: GMM recovers the classes better than UCEC, in most cases.
    section: section 3
    method: GMM
    metrics: ari
    beats: UCEC-m
    holds_in: most
  - claim: On cancer, UCEC-m has a higher likelihood than GMM and CEC.
    section: Table 2
    method: UCEC-m
    metrics: mean_mle
    cases: cancer
    beats: [GMM, CEC]
    verdict: contradicted
    reason: >-
      Our UCEC-m passes its published value, but a diagonal GMM is 10 nats a point better, in
      scikit-learn too. That is far more than further starts gain. The published GMM and CEC are
      much worse than ours, and the paper does not give their settings.
