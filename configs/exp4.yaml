# The paper's data was never released, so the scenes follow a recipe that is calibrated to its
# tables: see docs/curves.md.
# Each scene's seed is 100 times the experiment's number plus its number of curves.
title: "Experiment 4: closed curves of order 4"
paper: Byrski, Spurek and Tabor, "Gaussian model for closed curves"
table: Table 4
table_by_starts: Table 10
notes:
  - The column "MCEC random starts" is the paper's MCEC. "MCEC" is the same model with our own search.
  - The scenes are generated, since the paper's were never released.
  - The rivals have 4 clusters for each curve.
  - As in the paper, AIC and BIC count 8 parameters for each afCEC cluster and its weight, where 7 are free.
published: mcec-exp4
starts: 256
# The table has one case, whose likelihoods vary by about 0.2 nats a point from draw to draw.
repeats: 10
charts:
  - {kind: starts, published: true, figure: Figure 14}
  - {kind: pictures, figure: Table 4}
presets:
  # The paper's own number of starts on each case: for its four methods, or for its MCEC alone.
  paper: {starts: $paper_starts, repeats: 1}
  paper-mcec: {methods.MCEC random starts.starts: $paper_starts, repeats: 1}

cases:
  - name: 1 curve
    generator: curves
    settings: {curves: $k, order: 4, length: 4.65, sigma: 0.0002, falloff: 2, roundness: [0.7, 1]}
    seed: 401
    values: {k: 1, rival_k: 4, paper_starts: 65536}

methods:
  - name: MCEC
    method: mcec
    starts: 16
    settings: {n_clusters: $k, order: 4}
  # The paper's own four. None searches on by splitting and merging.
  - name: MCEC random starts
    method: mcec
    settings: {n_clusters: $k, order: 4, init: random}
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
    section: section 5.4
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
    section: section 5.4
    method: afCEC Hartigan
    metrics: [mle]
    beats: [CEC, GMM]
  - claim: GMM is further behind than CEC.
    section: section 5.4
    method: CEC
    metrics: [mle]
    beats: [GMM]
    verdict: not reproduced
    reason: >-
      EM maximises the likelihood that the table shows, while CEC minimises a cost with hard labels.
      EM started from CEC's result could only raise its likelihood, so a GMM with enough starts is not
      behind on any scene. The paper does not say how it ran its GMM.
