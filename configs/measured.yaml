# Peers' settings are from `python -m scripts.tune_finders measured`, on these very sets.
title: Finding curves in measured points
task: finding
notes:
  - A reference is found if a reported curve of its own is within its tolerance, by Hausdorff distance. Every other one is wrong.
  - The circles of the stems and coins are model-labelled. The diffraction rings follow from the published calibration and ceria's lattice.
  - CurveFinder is told the shape, on the kart nothing, and on the gait that there is one free curve.
  - Told RANSAC has the count, the shape, the noise and a bound on the radius. Untold RANSAC has the shape, and one setting for all sets. Neither fits free curves.
  - DBSCAN has the shape, and eps and min_samples tuned on each set.
  - Each RANSAC has trials for at least as much time, over all cases, as CurveFinder takes.
  - The errors of length and phase are those of the curve with the most points. Each point takes the phase of the nearest place on it.
  - MCEC can take minutes on one of these sets, so it runs only with --preset all-mcec.
starts: 1
metrics: [curves, references, found, wrong, f1, length_error, phase_error, seconds]
charts: [{kind: findings}, {kind: bars, metrics: f1}]
presets:
  all-mcec: {methods.MCEC.groups: [conics, free]}

cases:
  - {name: stem, data: stem, group: conics,
     values: {told: circle, count: null, k: 1, sigma: 0.006, most: 0.3, trials: 12000, band: 2, shape: circle, eps: 0.0047, core: 4}}
  - {name: stem-one-side, data: stem-one-side, group: conics,
     values: {told: circle, count: null, k: 1, sigma: 0.006, most: 0.3, trials: 12000, band: 2, shape: circle, eps: 0.018, core: 4}}
  - {name: pine-plot, data: pine-plot, group: conics,
     values: {told: circle, count: null, k: 16, sigma: 0.007, most: 0.2, trials: 6000, band: 2, shape: circle, eps: 0.056, core: 4}}
  - {name: diffraction, data: diffraction, group: conics,
     values: {told: ellipse, count: null, k: 17, sigma: 0.5, most: 800, trials: 12000, band: 3, shape: ellipse, eps: 27, core: 4}}
  - {name: coins, data: coins, group: conics,
     values: {told: circle, count: null, k: 24, sigma: 0.6, most: 40, trials: 6000, band: 3, shape: circle, eps: 3.4, core: 4}}
  - {name: kart, data: kart, group: free,
     values: {told: auto, count: null, shape: curve, eps: 4.2, core: 16}}
  - {name: gait, data: gait, group: free,
     values: {told: curve, count: 1, shape: curve, eps: 1.6, core: 4}}

methods:
  - {name: CurveFinder, method: cecx.CurveFinder, settings: {shape: $told, n_curves: $count}}
  - name: RANSAC told
    method: cecx.baselines.SequentialRansac
    groups: conics
    settings: {shape: $shape, n_curves: $k, noise: $sigma, max_radius: $most, n_trials: $trials, band: $band}
  - name: RANSAC untold
    method: cecx.baselines.SequentialRansac
    groups: conics
    settings: {shape: $shape, n_trials: 3500, band: 3, min_points: 80}
  - name: DBSCAN and fit
    method: cecx.baselines.ClusterThenFit
    settings: {shape: $shape, eps: $eps, min_samples: $core}
  - {name: MCEC, method: mcec, groups: [], starts: 2, settings: {background: true}}

# The kart has no claim, since its data cannot be fetched.
claims:
  - claim: CurveFinder reports the stem and nothing else, also when it is seen from one side.
    method: CurveFinder
    metrics: f1
    cases: [stem, stem-one-side]
    at_least: 1
  - claim: Told only the shape, it has an F1 of at least 0.85 on the plot, the rings and the coins.
    method: CurveFinder
    metrics: f1
    cases: [pine-plot, diffraction, coins]
    at_least: 0.85
  - claim: It beats DBSCAN and a fit on the diffraction rings.
    method: CurveFinder
    metrics: f1
    cases: diffraction
    beats: DBSCAN and fit
  - claim: Its phase of the gait is within 6% of a stride.
    method: CurveFinder
    metrics: phase_error
    cases: gait
    at_most: 6
