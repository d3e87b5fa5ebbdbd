title: A noisy torus in 3-D
paper: Byrski, Spurek and Tabor, "Gaussian model for closed curves"
notes: ["Section 4.4 of the MCEC paper gives the model, but has no experiment."]
metrics: [bic, mle, parameters]
charts: [{kind: pictures}]
starts: 2

cases:
  - {name: torus, generator: torus, settings: {points: 3000}}

methods:
  - name: Torus
    method: cec
    settings: {n_clusters: 1, family: {name: torus, dimension: 2, order: 1, segments: 16}, split_merge: false}
  - {name: afCEC, method: afcec, settings: {n_clusters: 16, basis: full-quadratic}}
  - {name: GMM, method: gmm, settings: {n_clusters: 32}}

claims:
  - {claim: One torus has a better BIC than many patches., method: Torus, metrics: bic, beats: [afCEC, GMM]}
