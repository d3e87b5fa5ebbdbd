# The paper's data was never released, so the scenes follow a recipe that is calibrated to its
# tables: see docs/curves.md.
# Each scene's seed is 100 times the experiment's number plus its number of curves.
title: "Experiment 3: closed curves of order 3"
paper: Byrski, Spurek and Tabor, "Gaussian model for closed curves"
table: Table 3
table_by_starts: Table 9
notes:
  - The column "MCEC random starts" is the paper's MCEC. "MCEC" is the same model with our own search.
  - The scenes are generated, since the paper's were never released.
  - The rivals have 4 clusters for each curve.
  - As in the paper, AIC and BIC count 8 parameters for each afCEC cluster and its weight, where 7 are free.
published: mcec-exp3
starts: 256
charts:
  - {kind: starts, published: true, figure: Figure 13}
  - {kind: pictures, figure: Table 3}
presets:
  # The paper's own number of starts on each case: for its four methods, or for its MCEC alone.
  paper: {starts: $paper_starts}
  paper-mcec: {methods.MCEC random starts.starts: $paper_starts}

cases:
  - name: 1 curve
    generator: curves
    settings: &recipe
      {curves: $k, order: 3, length: 2.18, sigma: 0.0044, spread: 0.45, falloff: 2.6, roundness: [0.25, 0.5]}
    seed: 301
    values: {k: 1, rival_k: 4, paper_starts: 64}
  - name: 2 curves
    generator: curves
    settings: *recipe
    seed: 302
    values: {k: 2, rival_k: 8, paper_starts: 262144}

methods:
  - name: MCEC
    method: mcec
    starts: 16
    settings: {n_clusters: $k, order: 3}
  # The paper's own four. None searches on by splitting and merging.
  - name: MCEC random starts
    method: mcec
    settings: {n_clusters: $k, order: 3, init: random}
  - name: afCEC Hartigan
    method: afcec
    settings: {n_clusters: $rival_k, split_merge: false}
    parameters_per_cluster: 8
  - name: CEC
    method: cec
    settings: {n_clusters: $rival_k, split_merge: false}
  - name: GMM
    method: gmm
    settings: {n_clusters: $rival_k, min_cluster_size: 0.01}

claims:
  - claim: MCEC has the best MLE, BIC and AIC in every case.
    section: section 5.3
    method: MCEC random starts
    metrics: [mle, bic, aic]
    beats: [afCEC Hartigan, CEC, GMM]
  - claim: With our search too, MCEC has the best MLE, BIC and AIC in every case.
    method: MCEC
    metrics: [mle, bic, aic]
    beats: [afCEC Hartigan, CEC, GMM]
  - claim: Our search recovers the curves, with Rand and Jaccard indices of 1.00.
    method: MCEC
    metrics: [rand, jaccard]
    at_least: 0.995
  - claim: afCEC is the closest rival.
    section: section 5.3
    method: afCEC Hartigan
    metrics: [mle]
    beats: [CEC, GMM]
  - claim: GMM is further behind than CEC.
    section: section 5.3
    method: CEC
    metrics: [mle]
    beats: [GMM]
    verdict: not reproduced
    reason: >-
      EM maximises the likelihood that the table shows, while CEC minimises a cost with hard labels.
      EM started from CEC's result could only raise its likelihood, so a GMM with enough starts is not
      behind on any scene. The paper does not say how it ran its GMM.
  - claim: MCEC's advantage over CEC and GMM shows from the first random start.
    section: section 5.3
    method: MCEC random starts
    starts: 1
    metrics: [mle]
    beats: [CEC, GMM]
