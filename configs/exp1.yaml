# The paper's data was never released, so the scenes follow a recipe that is calibrated to its
# tables: see docs/curves.md.
# Each scene's seed is 100 times the experiment's number plus its number of curves.
title: "Experiment 1: closed curves of order 1"
paper: Byrski, Spurek and Tabor, "Gaussian model for closed curves"
table: Table 1
table_by_starts: Tables 5 and 6
notes:
  - The column "MCEC random starts" is the paper's MCEC. "MCEC" is the same model with our own search.
  - The scenes are generated, since the paper's were never released.
  - The rivals have 2 clusters for each curve.
  - As in the paper, AIC and BIC count 8 parameters for each afCEC cluster and its weight, where 7 are free.
published: mcec-exp1
starts: 256
charts:
  - {kind: starts, published: true, figure: Figures 10 and 11}
  - {kind: pictures, figure: Table 1}
presets:
  # The paper's own number of starts on each case: for its four methods, or for its MCEC alone.
  paper: {starts: $paper_starts}
  paper-mcec: {methods.MCEC random starts.starts: $paper_starts}

cases:
  - name: 1 curve
    generator: curves
    settings: &recipe
      {curves: $k, order: 1, length: 0.84, sigma: 0.0045, spread: 0.55, gap: 0.027}
    seed: 101
    values: {k: 1, rival_k: 2, paper_starts: 16}
  - name: 2 curves
    generator: curves
    settings: *recipe
    seed: 102
    values: {k: 2, rival_k: 4, paper_starts: 16}
  - name: 3 curves
    generator: curves
    settings: *recipe
    seed: 103
    values: {k: 3, rival_k: 6, paper_starts: 16}
  - name: 4 curves
    generator: curves
    settings: *recipe
    seed: 104
    values: {k: 4, rival_k: 8, paper_starts: 16}
  - name: 5 curves
    generator: curves
    settings: *recipe
    seed: 105
    values: {k: 5, rival_k: 10, paper_starts: 128}
  - name: 6 curves
    generator: curves
    settings: *recipe
    seed: 106
    values: {k: 6, rival_k: 12, paper_starts: 128}
  - name: 7 curves
    generator: curves
    settings: *recipe
    seed: 107
    values: {k: 7, rival_k: 14, paper_starts: 256}
  - name: 8 curves
    generator: curves
    settings: *recipe
    seed: 108
    values: {k: 8, rival_k: 16, paper_starts: 128}

methods:
  - name: MCEC
    method: mcec
    starts: 16
    settings: {n_clusters: $k, order: 1}
  # The paper's own four. None searches on by splitting and merging.
  - name: MCEC random starts
    method: mcec
    settings: {n_clusters: $k, order: 1, init: random}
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
    section: section 5.1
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
    section: section 5.1
    method: afCEC Hartigan
    metrics: [mle]
    beats: [CEC, GMM]
  - claim: GMM is further behind than CEC.
    section: section 5.1
    method: CEC
    metrics: [mle]
    beats: [GMM]
    verdict: not reproduced
    reason: >-
      EM maximises the likelihood that the table shows, while CEC minimises a cost with hard labels.
      EM started from CEC's result could only raise its likelihood, so a GMM with enough starts is not
      behind on any scene. The paper does not say how it ran its GMM.
  - claim: In most cases, MCEC's advantage shows from the first random start.
    section: section 5.1
    method: MCEC random starts
    starts: 1
    metrics: [mle]
    beats: [afCEC Hartigan, CEC, GMM]
    holds_in: most
