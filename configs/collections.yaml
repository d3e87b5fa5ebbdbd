# DBSCAN's settings are from `python -m scripts.tune_finders collections`, on these very sets.
title: Finding curves in seven collections of measured points
task: finding
notes:
  - A reference is found if a reported curve of its own is within its tolerance, by Hausdorff distance. One on a doubtful outline counts neither way, and every other one is wrong.
  - The references are model-labelled. The judge has learned from simulated scenes alone, but these sets were in view while the finder and its simulator were developed.
  - CurveFinder is given the shape of the circles, with bounds on the radius for the stems and pores, and the count for the holes. On the buttress and the laps it is given nothing.
  - DBSCAN has the shape, and eps, min_samples and the largest misfit tuned on each set.
starts: 1
metrics: [references, found, wrong, f1, seconds]
charts: [{kind: bars, metrics: f1}]

cases:
  - {name: static-plot, data: static-plot,
     values: {told: circle, radius: [0.05, 0.5], count: null, shape: circle, eps: 0.14, core: 4, misfit: 0.1}}
  - {name: handheld-plot, data: handheld-plot,
     values: {told: circle, radius: [0.05, 0.5], count: null, shape: circle, eps: 0.53, core: 4, misfit: 0.1}}
  - {name: storm-pores, data: storm-pores,
     values: {told: circle, radius: [35, 70], count: null, shape: circle, eps: 23, core: 8, misfit: 0.3}}
  - {name: dense-buttress, data: dense-buttress,
     values: {told: auto, radius: null, count: null, shape: curve, eps: 0.014, core: 4, misfit: 0.1}}
  - {name: bicycle-laps, data: bicycle-laps,
     values: {told: auto, radius: null, count: null, shape: curve, eps: 2.1, core: 16, misfit: 0.1}}
  - {name: calendar-holes, data: calendar-holes,
     values: {told: circle, radius: null, count: 1, shape: circle, eps: 4, core: 4, misfit: 0.1}}
  - {name: resonator, data: resonator,
     values: {told: circle, radius: null, count: null, shape: circle, eps: 0.002, core: 8, misfit: 0.1}}

methods:
  - {name: CurveFinder, method: cecx.CurveFinder, settings: {shape: $told, radius: $radius, n_curves: $count}}
  - name: DBSCAN and fit
    method: cecx.baselines.ClusterThenFit
    settings: {shape: $shape, eps: $eps, min_samples: $core, max_misfit: $misfit}

claims:
  - claim: With the same defaults, CurveFinder has an F1 of at least 0.8 on every set.
    method: CurveFinder
    metrics: f1
    at_least: 0.8
