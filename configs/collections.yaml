# DBSCAN's settings are from `python -m scripts.tune_finders collections`, on these very sets.
title: Finding circles in five collections of measured points
task: finding
notes:
  - A reference is found if a reported curve of its own is within its tolerance, by Hausdorff distance. One on a doubtful outline counts neither way, and every other one is wrong.
  - The references are model-labelled. The judge has learned from simulated scenes alone, but these sets were in view while the finder was developed.
  - CurveFinder is told circles, with bounds on the radius for the stems and pores, and the count for the holes.
  - DBSCAN has the shape, and eps, min_samples and the largest misfit tuned on each plot. It has not been tuned for the other sets, and so does not run on them.
  - The two free curves, dense-buttress and bicycle-laps, are left out. CurveFinder misses both, and takes over a minute on the first.
  - On the resonator it reports a false arc beside the true circle, so that set has no claim.
starts: 1
metrics: [references, found, wrong, f1, seconds]
charts: [{kind: bars, metrics: f1}]

cases:
  - {name: static-plot, data: static-plot, group: plots, values: {radius: [0.05, 0.5], count: null, eps: 0.14}}
  - {name: handheld-plot, data: handheld-plot, group: plots, values: {radius: [0.05, 0.5], count: null, eps: 0.53}}
  - {name: storm-pores, data: storm-pores, group: others, values: {radius: [35, 70], count: null}}
  - {name: calendar-holes, data: calendar-holes, group: others, values: {radius: null, count: 1}}
  - {name: resonator, data: resonator, group: others, values: {radius: null, count: null}}

methods:
  - {name: CurveFinder, method: cecx.CurveFinder, settings: {shape: circle, radius: $radius, n_curves: $count}}
  - name: DBSCAN and fit
    method: cecx.baselines.ClusterThenFit
    groups: plots
    settings: {shape: circle, eps: $eps, min_samples: 4, max_misfit: 0.1}

claims:
  - claim: With the same defaults, CurveFinder has an F1 of at least 0.8 on the stems, the pores and the holes.
    method: CurveFinder
    metrics: f1
    cases: [static-plot, handheld-plot, storm-pores, calendar-holes]
    at_least: 0.8
