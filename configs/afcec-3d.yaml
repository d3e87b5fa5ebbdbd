title: Scans of objects in 3-D
paper: Spurek, Byrski and Tabor, "Online updating of active function cross-entropy clustering"
table: Table 2
starts: 4
metrics: [mle, aic, bic]
charts:
  - {kind: lines, against: k, figure: Figure 6b}
  - kind: pictures
    figure: Figure 7
    cases: ["airplane, k = 20", "rabbit, k = 20", "ship, k = 20"]
    methods: [afCEC Hartigan, GMM]

cases:
  - name: $scan, k = $k
    group: $scan
    data: $scan
    sweep: {scan: [airplane, rabbit, ship], k: [10, 15, 20]}

# In three dimensions the paper uses the full quadratic (22).
methods:
  - {name: afCEC Hartigan, method: afcec, settings: {n_clusters: $k, split_merge: false, basis: full-quadratic}}
  - {name: afCEC Lloyd, method: afcec, settings: {n_clusters: $k, split_merge: false, algorithm: lloyd, basis: full-quadratic}}
  - {name: CEC, method: cec, settings: {n_clusters: $k, split_merge: false}}
  - {name: GMM, method: gmm, settings: {n_clusters: $k}}

claims:
  - claim: Hartigan's method finds a lower cost than Lloyd's in most cases.
    section: section 6.1
    method: afCEC Hartigan
    metrics: cost
    beats: afCEC Lloyd
    holds_in: most
  - claim: afCEC usually has a better likelihood, AIC and BIC than CEC and GMM.
    section: section 6.3
    method: afCEC Hartigan
    metrics: [mle, aic, bic]
    beats: [CEC, GMM]
    holds_in: most
  - claim: 15 afCEC clusters match the likelihood of 20 Gaussians, to 0.05 nats a point.
    method: afCEC Hartigan
    metrics: mean_mle
    cases: ["airplane, k = 15", "rabbit, k = 15", "ship, k = 15"]
    rival_cases: ["airplane, k = 20", "rabbit, k = 20", "ship, k = 20"]
    beats: [CEC, GMM]
    margin: -0.05
    verdict: fails
    reason: >-
      The paper gives no counts for the scans, so these are ours. A quarter fewer clusters is too
      few in half of the comparisons.
