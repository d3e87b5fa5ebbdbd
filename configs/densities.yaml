title: A curve's density, and its two approximations
paper: Byrski, Spurek and Tabor, "Gaussian model for closed curves"
task: density
notes: ["The distance is total variation, from 0 to 1. Both approximations have 16 terms."]
starts: 1
metrics: [variation]
charts: [{kind: densities, figure: Figures 4 to 7}]

cases:
  - name: ellipse, σ = $sigma
    group: ellipse
    generator: given-curve
    settings: {coefficients: [[0, 0], [1, 0], [0, 0.6]], sigma: $sigma}
    sweep: {sigma: [0.01, 0.05, 0.1]}
  # The paper's section 4.2, with an (x, y) for each of 1, cos 2πs, sin 2πs, cos 4πs...
  - name: rabbit, σ = $sigma
    group: rabbit
    generator: given-curve
    settings:
      sigma: $sigma
      coefficients: [[0, 0], [1, 0.25], [0.5, 1], [0.5, 0], [0.25, 0.5], [0, -0.125], [0, 0.25],
                     [-0.125, 0], [0.25, 0], [0.125, 0.125], [-0.125, 0.125]]
    sweep: {sigma: [0.05, 0.1]}

methods:
  - {name: Exact, method: exact}
  - {name: Sum over points, method: point-sum, settings: {segments: 16}}
  - {name: Chain of Gaussians, method: chain, settings: {segments: 16}}

claims:
  - claim: The chain follows the density better than the sum over points.
    section: section 4.1
    method: Chain of Gaussians
    metrics: variation
    beats: Sum over points
