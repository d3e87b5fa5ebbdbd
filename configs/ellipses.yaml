title: Ellipses in photographs and drawings
task: detection
notes:
  - The everyday things and the drawings are from Prasad, Leung and Cho. The machine parts were labelled by the authors of the ellipse-detection repository.
  - A match is one to one, with an intersection over union above 0.8 between whole ellipses. Faint ellipses are often unlabelled, so no method nears 1 on photographs.
  - cecx is told the shape and has its defaults otherwise. Its judge learned from drawn scenes alone, but all three collections were in view while it was developed.
  - "`--preset bench` adds OpenCV's EdgeDrawing at its defaults, which needs the bench extra."
  - AAMED was not run here. Measured elsewhere at its defaults, on the same images and by the same rule, its F1 is 0.49, 0.59 and 0.68, and EdgeDrawing's 0.49, 0.68 and 0.76.
starts: 1
metrics: [f1, precision, recall, objects, seconds]
charts: [{kind: outlines}]

presets:
  bench:
    methods:
      - {name: cecx find, method: find, settings: {shape: ellipse}}
      - {name: EdgeDrawing, method: edge-drawing}

cases:
  - {name: Everyday things, data: ellipses-prasad}
  - {name: Machine parts, data: ellipses-industry}
  - {name: Hidden ellipses, data: ellipses-occluded}

methods:
  - {name: cecx find, method: find, settings: {shape: ellipse}}

claims:
  - claim: On everyday things, cecx find reaches the better peer's F1 of 0.49.
    method: cecx find
    cases: [Everyday things]
    metrics: f1
    at_least: 0.49
  - claim: On machine parts, it reaches the better peer's 0.68.
    method: cecx find
    cases: [Machine parts]
    metrics: f1
    at_least: 0.68
  - claim: On hidden ellipses, it reaches the better peer's 0.76.
    method: cecx find
    cases: [Hidden ellipses]
    metrics: f1
    at_least: 0.76
