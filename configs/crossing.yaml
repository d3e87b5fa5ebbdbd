# Scenes as in experiments 1 to 3, but with curves that cross. The MCEC paper has no such table.
title: Closed curves that cross
paper: Byrski, Spurek and Tabor, "Gaussian model for closed curves"
notes:
  - The column "MCEC random starts" is the paper's MCEC. "MCEC" is the same model with our own search.
  - The Gaussian rivals have 4 clusters for each curve.
metrics: [bic, mle, cost, ari]

cases:
  - name: 4 ellipses
    generator: curves
    settings: {curves: $k, order: $order, crossing: true}
    values: {k: 4, order: 1, rival_k: 16}
  - name: 8 ellipses
    generator: curves
    settings: {curves: $k, order: $order, crossing: true}
    values: {k: 8, order: 1, rival_k: 32}
  - name: 4 of order 2
    generator: curves
    settings: {curves: $k, order: $order, crossing: true}
    values: {k: 4, order: 2, rival_k: 16}
  - name: 2 of order 3
    generator: curves
    settings: {curves: $k, order: $order, crossing: true}
    values: {k: 2, order: 3, rival_k: 8}

methods:
  - {name: MCEC, method: mcec, starts: 16, settings: {n_clusters: $k, order: $order}}
  - name: MCEC random starts
    method: mcec
    starts: 256
    settings: {n_clusters: $k, order: $order, init: random}
  - {name: afCEC, method: afcec, settings: {n_clusters: $rival_k}}
  - {name: CEC, method: cec, settings: {n_clusters: $rival_k}}
  - {name: GMM, method: gmm, settings: {n_clusters: $rival_k}}

claims:
  - claim: 16 starts of our search reach a lower cost than 256 random ones, or the same to 0.001.
    method: MCEC
    metrics: [cost]
    beats: [MCEC random starts]
    margin: -0.001
  - claim: MCEC has the best BIC.
    method: MCEC
    metrics: [bic]
    beats: [afCEC, CEC, GMM]
