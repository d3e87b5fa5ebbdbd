title: Objects in seven collections of images
task: detection
notes:
  - A match has an intersection over union above 0.5, and the scores count over all of a collection's objects. No fit sees a label.
  - cecx is told nothing, and learned from none of these images. Five collections were in view while it was developed. The small nuclei and the seeds were scored only afterwards.
  - The watershed has its own settings for each collection. They were tuned on that collection's labels by `python -m scripts.tune_watershed`, which favours it.
  - "`cecx data list` credits the people who made and labelled each collection."
starts: 1
metrics: [f1, precision, recall, objects]
charts: [{kind: outlines}]

cases:
  - name: Large nuclei
    data: objects-u2os
    values: {objects: auto, spacing: 34, blur: 4.0, level: 0.5, min_area: 40}
  - name: Small nuclei
    data: objects-hela
    values: {objects: auto, spacing: 8, blur: 1.0, level: 0.15, min_area: 40}
  - name: Particles
    data: objects-particles
    values: {objects: dark, spacing: 13, blur: 2.0, level: 0.3, min_area: 40}
  - name: Foam
    data: objects-foam
    values: {objects: bright, spacing: 13, blur: 1.0, level: 0.5, min_area: 40}
  - name: Axons
    data: objects-axons
    values: {objects: dark, spacing: 34, blur: 1.0, level: 0.8, min_area: 40}
  - name: Gravel
    data: objects-gravel
    values: {objects: auto, spacing: 21, blur: 2.0, level: 0.15, min_area: 120}
  - name: Seeds
    data: objects-sorghum
    values: {objects: auto, spacing: 13, blur: 1.0, level: 0.8, min_area: 15}

methods:
  - name: Watershed
    method: watershed
    settings: {objects: $objects, spacing: $spacing, blur: $blur, level: $level, min_area: $min_area}
  - {name: cecx outline, method: outline}

claims:
  - claim: Told nothing, cecx outline beats a watershed that was tuned on the labels, on most collections.
    method: cecx outline
    metrics: f1
    beats: Watershed
    holds_in: most
