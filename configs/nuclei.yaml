title: Nuclei in microscope images
task: detection
notes:
  - The images are of the 2018 Data Science Bowl. The Carpenter lab of the Broad Institute labelled them, and Lopuhin collected fixes to the labels.
  - A match has an intersection over union above 0.5, and the figures count over all objects. No method sees a label.
  - cecx's network learned from drawn pictures and from 332 other images of the same collection. Both halves were in view while its settings were chosen. The watershed was tuned on the first half.
  - The watershed blurs by 1 pixel, thresholds at 0.8 of Otsu's level, seeds 5 pixels apart and drops objects under 40 pixels.
  - StarDist, a trained network, has a published F1 of about 0.9 on the fluorescent part of this collection. It was not run here.
starts: 1
metrics: [f1, precision, recall, objects]
charts: [{kind: outlines}]

cases:
  - {name: Tuning half, data: nuclei-tuning}
  - {name: Held-out half, data: nuclei-held-out}

methods:
  - {name: Watershed, method: watershed}
  - {name: cecx outline, method: outline}

claims:
  - claim: cecx outline reaches an F1 of 0.8 on each half.
    method: cecx outline
    metrics: f1
    at_least: 0.8
  - claim: Its F1 is 0.06 above that of a tuned watershed.
    method: cecx outline
    metrics: f1
    beats: Watershed
    margin: 0.06
