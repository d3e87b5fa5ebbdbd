title: Ellipses in photographs of calibration targets
task: detection
notes:
  - The photographs are by Higuchi and others, and were labelled for the ELSDc paper of Patraucean, Gurdjos and Grompone von Gioi.
  - A match lies within 2 pixels, or a tenth of the minor semi-axis, by Hausdorff distance. No method sees a label.
  - "`--preset bench` adds OpenCV's EdgeDrawing, which needs the bench extra. Its setting is the best of seven on these images."
starts: 1
metrics: [f1, precision, recall, objects]
charts: [{kind: outlines}]

presets:
  bench:
    methods:
      - {name: cecx find, method: find, settings: {shape: ellipse}}
      - {name: EdgeDrawing, method: edge-drawing, settings: {parameter_free: true}}

cases:
  - {name: Targets, data: targets}

methods:
  - {name: cecx find, method: find, settings: {shape: ellipse}}

claims:
  - claim: cecx find reaches an F1 of 0.98.
    method: cecx find
    metrics: f1
    at_least: 0.98
