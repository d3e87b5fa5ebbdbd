# Peers' settings are from `python -m scripts.tune_finders field`, on scenes of another seed.
title: Finding curves in generated scenes with the troubles of measured points
task: finding
notes:
  - A true curve is found if a reported curve of its own is within its tolerance, by Hausdorff distance. Every other one is wrong.
  - CurveFinder is told nothing, and has its defaults.
  - Told RANSAC has each scene's count, shape, noise and a bound on the radius. Untold RANSAC seeks ellipses, with one setting for all scenes.
  - DBSCAN has the shape, and eps and min_samples tuned for each kind.
  - Each RANSAC has trials for at least as much time, over all cases, as CurveFinder takes.
  - MCEC has a background and two starts. It can take a minute on a scene, so it runs on three where it is quick. --preset all-mcec runs it on all.
starts: 1
metrics: [references, found, wrong, f1, seconds]
charts: [{kind: findings}, {kind: bars, metrics: f1}]
presets:
  all-mcec: {methods.MCEC.groups: [quick, slow]}

cases:
  - {name: arcs, generator: field, settings: {kind: arcs}, group: slow,
     values: {k: 5, conic: ellipse, sigma: 0.015, most: 2, trials: 16000, band: 3, shape: ellipse, eps: 0.4, core: 4}}
  - {name: half-circles, generator: field, settings: {kind: half-circles}, group: slow,
     values: {k: 8, conic: circle, sigma: 0.015, most: 2, trials: 16000, band: 3, shape: circle, eps: 0.42, core: 4}}
  - {name: uneven, generator: field, settings: {kind: uneven}, group: quick,
     values: {k: 4, conic: ellipse, sigma: 0.03, most: 2, trials: 16000, band: 3, shape: ellipse, eps: 0.37, core: 4}}
  - {name: clump, generator: field, settings: {kind: clump}, group: slow,
     values: {k: 5, conic: ellipse, sigma: 0.01, most: 2, trials: 16000, band: 3, shape: ellipse, eps: 0.15, core: 8}}
  - {name: many, generator: field, settings: {kind: many}, group: quick,
     values: {k: 200, conic: ellipse, sigma: 0.05, most: 1.6, trials: 2000, band: 3, shape: ellipse, eps: 0.61, core: 8}}
  - {name: heavy-clutter, generator: field, settings: {kind: heavy-clutter}, group: quick,
     values: {k: 4, conic: ellipse, sigma: 0.02, most: 1.6, trials: 80000, band: 3, shape: ellipse, eps: 0.27, core: 16}}
  - {name: lumpy-clutter, generator: field, settings: {kind: lumpy-clutter}, group: slow,
     values: {k: 4, conic: ellipse, sigma: 0.02, most: 2, trials: 16000, band: 3, shape: ellipse, eps: 0.32, core: 16}}
  - {name: sizes, generator: field, settings: {kind: sizes}, group: slow,
     values: {k: 8, conic: ellipse, sigma: 0.03, most: 10, trials: 16000, band: 3, shape: ellipse, eps: 0.76, core: 4}}
  - {name: concentric, generator: field, settings: {kind: concentric}, group: slow,
     values: {k: 15, conic: ellipse, sigma: 0.01, most: 5, trials: 16000, band: 3, shape: ellipse, eps: 0.22, core: 8}}
  - {name: sparse, generator: field, settings: {kind: sparse}, group: slow,
     values: {k: 6, conic: circle, sigma: 0.02, most: 2, trials: 16000, band: 2, shape: circle, eps: 0.81, core: 8}}
  - {name: no-rings, generator: field, settings: {kind: no-rings}, group: slow,
     values: {k: 0, conic: ellipse, sigma: 0.02, most: 2, trials: 16000, band: 3, shape: ellipse, eps: 0.28, core: 8}}
  - {name: lobed, generator: field, settings: {kind: lobed}, group: slow,
     values: {k: 5, conic: ellipse, sigma: 0.015, most: 2, trials: 16000, band: 3, shape: curve, eps: 0.23, core: 8}}
  - {name: space, generator: field, settings: {kind: space}, group: slow,
     values: {k: 6, conic: ellipse, sigma: 0.02, most: 2, trials: 16000, band: 3, shape: ellipse, eps: 0.3, core: 4}}

methods:
  - {name: CurveFinder, method: cecx.CurveFinder}
  - name: RANSAC told
    method: cecx.baselines.SequentialRansac
    settings: {shape: $conic, n_curves: $k, noise: $sigma, max_radius: $most, n_trials: $trials, band: $band}
  - name: RANSAC untold
    method: cecx.baselines.SequentialRansac
    settings: {shape: ellipse, n_trials: 10000, band: 2, min_points: 80}
  - name: DBSCAN and fit
    method: cecx.baselines.ClusterThenFit
    settings: {shape: $shape, eps: $eps, min_samples: $core}
  - {name: MCEC, method: mcec, groups: quick, starts: 2, settings: {background: true}}

claims:
  - claim: Told nothing, CurveFinder has an F1 of at least 0.95 on most kinds.
    method: CurveFinder
    metrics: f1
    cases: &with-curves [arcs, half-circles, uneven, clump, many, heavy-clutter, lumpy-clutter, sizes, concentric, sparse, lobed, space]
    at_least: 0.95
    holds_in: most
  - claim: No kind takes its F1 below 0.7, which allows one poor curve among four.
    method: CurveFinder
    metrics: f1
    cases: *with-curves
    at_least: 0.7
  - claim: It reports no curve among blobs, lines and clutter.
    method: CurveFinder
    metrics: wrong
    cases: no-rings
    at_most: 0
  - claim: It beats RANSAC on most kinds when neither is told anything.
    method: CurveFinder
    metrics: f1
    cases: *with-curves
    beats: RANSAC untold
    holds_in: most
  - claim: It beats even the told RANSAC on outlines that no conic fits.
    method: CurveFinder
    metrics: f1
    cases: lobed
    beats: RANSAC told
  - claim: It beats DBSCAN and a fit where curves touch or cross.
    method: CurveFinder
    metrics: f1
    cases: [clump, sparse]
    beats: DBSCAN and fit
