title: The word "good", as closed curves and as bent Gaussians
paper: Byrski, Spurek and Tabor, "Gaussian model for closed curves"
table: Figures 2 and 3
notes:
  - The outlined letters have 8 closed contours in this font.
  - '"MCEC random start" is the paper''s MCEC, and "MCEC" is our search.'
  - Figure 2 is one run of the paper's algorithm. Ours is one start on each of 40 draws, and its pictures are of the first.
metrics: [clusters, mle, bic, parameters, ari]
# Rounding can tip a fit of this word into another minimum, so every cell is a mean over draws.
repeats: 4
charts:
  - {kind: pictures, figure: Figures 2 and 3}
  - {kind: iterations, figure: Figure 2}

cases:
  - {name: filled, group: Figure 2, generator: letters, settings: {text: good, bold: false, points: 1500}}
  - name: outlined
    group: Figure 3
    generator: letters
    settings: {text: good, outline: true, points: 1500, noise: 0.008}

methods:
  - name: MCEC random start
    method: mcec
    groups: Figure 2
    starts: 1
    repeats: 40
    settings: {n_clusters: 9, order: 1, init: random, min_cluster_size: 0.05, snapshots: true}
  - {name: MCEC, method: mcec, starts: 4, settings: {n_clusters: 9, order: auto, segments: auto}}
  - {name: afCEC, method: afcec, groups: Figure 3, settings: {n_clusters: 32}}

claims:
  - claim: One run of the paper's algorithm ends with fewer than its 9 clusters.
    section: Figure 2
    method: MCEC random start
    metrics: clusters
    at_most: 8
  - {claim: Our search also ends with fewer than 9 clusters., method: MCEC, metrics: clusters, at_most: 8}
  - claim: Closed curves describe the word better than bent Gaussians, with fewer parameters.
    section: Figure 3
    method: MCEC
    metrics: [mle, parameters]
    cases: outlined
    beats: afCEC
