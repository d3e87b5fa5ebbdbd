title: EM on three Gaussians, apart and close
paper: Koutroumbas, "Clustering algorithms"
table: the two examples of EM in unit 5
task_settings: {confusion: true}
notes:
  - The lecture's own draws, which are different data, put 292 and 215 of the 300 points in the right cluster.
metrics: [ari, mle]
charts: [{kind: pictures, figure: the two examples of EM in unit 5}]

cases:
  - name: apart
    generator: gaussians
    settings:
      means: [[1, 1], [3.5, 3.5], [6, 1]]
      covariances: &covariances [[[1, -0.3], [-0.3, 1]], [[1, 0.3], [0.3, 1]], [[1, 0.7], [0.7, 1]]]
  - name: close
    generator: gaussians
    settings: {means: [[1, 1], [2, 2], [3, 1]], covariances: *covariances}

methods:
  - {name: GMM, method: gmm, settings: {n_clusters: 3}}

claims:
  - {claim: EM reveals the structure when the clusters are apart., section: unit 5, method: GMM, metrics: ari, cases: apart, at_least: 0.8}
  - claim: EM does less well when the clusters are close.
    section: unit 5
    method: GMM
    metrics: ari
    cases: apart
    rival_cases: close
    beats: GMM
