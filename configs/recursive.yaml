title: Ways to start a recursive mixture of boxes
paper: Suzdaleva and others, "Initialization of recursive mixture-based clustering with uniform components"
table: section 5
task: stream
task_settings: {window: 10, warm_up: 100}
notes:
  - The paper's medical data is private. The switching boxes are a generated stand-in with its 8 columns and 3 components.
  - The first 100 points are the prior data. Each later window of 10 is labelled before the method learns from it.
  - The paper draws its start once, as Mid-point does. The other starts are the best of ten draws on the prior data.
  - The paper gives no values for epsilon, step and patience. Mid-point, Average and Min-max have the best of a grid, on other draws of the boxes. The others have the defaults.
  - Mid-point from k-means++ and Automatic count are ours.
starts: 1
repeats: 10
metrics: [ari, clusters]
charts:
  - {kind: traces, cases: switching boxes, methods: [Mid-point, K-means start, Average, Min-max], figure: Figures 3 to 10}
  - {kind: bars, metrics: ari, figure: section 5}

cases:
  - {name: switching boxes, generator: switching-boxes, settings: {points: 2000, stay: 0.8}}
  - {name: seeds, data: seeds, shuffle: true}

methods:
  - name: Mid-point
    method: cecx.RecursiveUniformMixture
    settings: {n_clusters: 3, n_prior: 100, init: random-mid-point, n_init: 1, epsilon: 0.4, step: 0.01, patience: 10}
  - name: Mid-point, best of 10
    method: recursive-uniform
    settings: {n_clusters: 3, n_prior: 100, init: random-mid-point, epsilon: 0.4, step: 0.01, patience: 10}
  - {name: K-means start, method: recursive-uniform, settings: {n_clusters: 3, n_prior: 100, init: k-means}}
  - name: Average
    method: recursive-uniform
    settings: {n_clusters: 3, n_prior: 100, init: average, epsilon: 0.35, step: 0.01, patience: 5}
  - name: Min-max
    method: recursive-uniform
    settings: {n_clusters: 3, n_prior: 100, init: min-max, step: 0.01, patience: 10}
  - {name: "Min-max, slow forgetting", method: recursive-uniform, settings: {n_clusters: 3, n_prior: 100, init: min-max}}
  - {name: Mid-point from k-means++, method: recursive-uniform, settings: {n_clusters: 3, n_prior: 100, init: mid-point}}
  - {name: Automatic count, method: recursive-uniform, settings: {n_clusters: auto, n_prior: 100}}
  - {name: k-means, method: cecx.baselines.WindowKMeans, settings: {n_clusters: 3, window: 300, standardise: true}}

claims:
  - claim: The mid-point start, from one draw of random values, finds the boxes.
    section: section 5.3
    method: Mid-point
    cases: switching boxes
    metrics: ari
    at_least: 0.95
  - claim: The mid-point start finds the boxes if the best of ten draws is kept.
    method: Mid-point, best of 10
    cases: switching boxes
    metrics: ari
    at_least: 0.95
  - claim: The mid-point start from k-means++ finds the boxes with the default settings.
    method: Mid-point from k-means++
    cases: switching boxes
    metrics: ari
    at_least: 0.95
  - claim: The k-means start finds the boxes.
    section: section 5.3
    method: K-means start
    cases: switching boxes
    metrics: ari
    at_least: 0.95
  - claim: The start from averages finds the boxes.
    section: section 5.3
    method: Average
    cases: switching boxes
    metrics: ari
    at_least: 0.95
  - claim: The min-max start is worse than even the start from averages.
    section: section 5.4
    method: Average
    cases: switching boxes
    metrics: ari
    beats: Min-max
  - claim: The min-max start loses a component, if the bounds forget slowly.
    section: section 5.1
    method: Min-max, slow forgetting
    cases: switching boxes
    metrics: clusters
    at_most: 2
  - claim: The number of components can be chosen from the prior data.
    method: Automatic count
    metrics: clusters
    cases: switching boxes
    at_least: 3
    at_most: 3
