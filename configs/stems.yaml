title: Stems in whole scans
task: tubes
notes:
  - A stem is found if its outline at 1.3 m is within the reference's tolerance, by Hausdorff distance. One on a doubtful reference counts neither way.
  - The references of the two real plots are model-labelled, from a slice of 20 cm. The pine's diameters were measured in the field. All three scans were in view during development.
  - TubeFinder is told only to measure from the ground, at 1.3 m. On the pine it is told nothing.
  - "`--preset bench` adds the circle-detection package, which needs the bench extra. It gets cecx's terrain, bounds on the radius, and the best of 12 settings on each real plot."
starts: 1
metrics: [references, found, wrong, f1, diameter_error, seconds]
charts: [{kind: bars, metrics: f1}]

presets:
  bench:
    methods:
      - {name: TubeFinder, method: cecx.TubeFinder, settings: {ground: $ground, at: $at}}
      - name: circle-detection
        method: circle-detection
        groups: real
        settings: {thickness: $slice, noise: $noise, min_completeness: $round}

cases:
  - {name: static scan, data: static-scan, group: real,
     values: {ground: true, at: 1.3, slice: 0.6, noise: 0.02, round: 0.6}}
  - {name: handheld scan, data: handheld-scan, group: real,
     values: {ground: true, at: 1.3, slice: 0.6, noise: 0.01, round: 0.6}}
  - {name: pine, data: pine-scan, group: single, values: {ground: false, at: null}}
  - name: drawn phone scan
    generator: forest
    settings: {stems: 8, radii: [0.05, 0.4], density: 1500, noise: 0.012, top: 2.5}
    group: drawn
    values: {ground: true, at: 1.3}
  - name: drawn plantation
    generator: forest
    settings: {stems: 16, radii: [0.04, 0.1], density: 400, top: 6}
    group: drawn
    values: {ground: true, at: 1.3}

methods:
  - {name: TubeFinder, method: cecx.TubeFinder, settings: {ground: $ground, at: $at}}

claims:
  - claim: TubeFinder reaches an F1 of 0.92 on each plot.
    method: TubeFinder
    metrics: f1
    cases: [static scan, handheld scan, drawn phone scan, drawn plantation]
    at_least: 0.92
  - claim: It is within 2 cm of the pine's field diameters, in root mean square.
    method: TubeFinder
    metrics: diameter_error
    cases: pine
    at_most: 2
