title: Two clusters that cross in a stream
paper: Spurek, Byrski and Tabor, "Online updating of active function cross-entropy clustering"
table: Figure 10
task: stream
task_settings: {window: 50, warm_up: 200}
notes:
  - Each window of 50 points is scored before the method learns from it, on the clusters' points, where the centres are more than 0.1 apart.
  - Every method has the settings that scored best on streams with another seed. The paper's afCEC had StreamCEC's grid, and may keep 3 clusters.
  - '"The same, untuned" is the paper''s afCEC with StreamCEC''s settings and 2 clusters.'
  - The paper does not describe its curved stream. In "curved", the two arcs are alike and lie in noise. In "unlike arcs", they bend in opposite ways, cross once as in the paper, and have no noise.
starts: 1
metrics: [window_ari, ari_before, ari_after, window_rand]
charts: [{kind: windows, figure: Figure 10}]

# These values, and the settings below, are the best that scripts/tune.py finds for each method.
# Those of the unlike arcs are the best over six other draws.
cases:
  - name: round
    group: in noise
    generator: crossing-stream
    values: {k: 2, family: full, plain_life: 200, plain_share: 0.02, threshold: 0.03, fading: 0.03, epsilon: 0.04}
  - name: curved
    group: in noise
    generator: crossing-stream
    settings: {curved: true}
    values: {k: 2, family: adapted, plain_life: 12, plain_share: 0.001, threshold: 0.1, fading: 0.003, epsilon: 0.12}
  - name: unlike arcs
    generator: crossing-stream
    settings: {points: 5500, curved: true, mirrored: true, noise: false}
    values: {k: 3, family: adapted, plain_life: 100, plain_share: 0.001}

methods:
  - {name: StreamCEC, method: stream-cec, settings: {n_clusters: $k, family: $family, half_life: 100}}
  - name: The paper's afCEC
    method: stream-cec
    repeats: 10  # Whether it survives a crossing depends on the draw.
    settings: {n_clusters: 3, family: adapted, half_life: $plain_life, min_cluster_size: $plain_share, adaptive: false}
  - name: The same, untuned
    method: stream-cec
    settings: {n_clusters: 2, family: adapted, half_life: 100, adaptive: false}
  - name: DBSTREAM
    method: cecx.baselines.RiverClusterer
    groups: in noise
    settings:
      algorithm: DBSTREAM
      settings: {clustering_threshold: $threshold, fading_factor: $fading, cleanup_interval: 10, intersection_factor: 0.1}
  - name: DenStream
    method: cecx.baselines.RiverClusterer
    groups: in noise
    settings:
      algorithm: DenStream
      settings: {epsilon: $epsilon, decaying_factor: 0.5, beta: 0.5, mu: 6, n_samples_init: 100, stream_speed: 22}
  - name: CluStream
    method: cecx.baselines.RiverClusterer
    groups: in noise
    settings:
      algorithm: CluStream
      settings: {n_macro_clusters: 2, max_micro_clusters: 10, time_window: 20, time_gap: 50, mu: 0.5, sigma: 0.1, halflife: 0.5}
  - {name: Window k-means, method: cecx.baselines.WindowKMeans, groups: in noise, settings: {n_clusters: 2, window: 200}}

claims:
  - claim: StreamCEC separates the round clusters, both before and after they cross.
    method: StreamCEC
    metrics: [ari_before, ari_after]
    cases: round
    at_least: 0.95
  - claim: With two clusters, the paper's version does not recover after the round ones merge.
    section: section 6.5
    method: The same, untuned
    metrics: ari_after
    cases: round
    at_most: 0.5
  - claim: The paper's version recovers curved clusters almost perfectly.
    section: section 6.5
    method: The paper's afCEC
    metrics: window_ari
    cases: unlike arcs
    at_least: 0.9
  - claim: Where the arcs are alike and lie in noise, StreamCEC follows them better than the paper's version.
    method: StreamCEC
    metrics: window_ari
    cases: curved
    beats: The paper's afCEC
  - claim: StreamCEC beats the rivals on the curved clusters.
    method: StreamCEC
    metrics: window_ari
    cases: curved
    beats: [DBSTREAM, DenStream, CluStream, Window k-means]
