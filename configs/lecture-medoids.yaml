title: Medoid methods as the data grows
paper: Koutroumbas, "Clustering algorithms"
table: the remarks on medoids in unit 5
notes: ["Cost is the sum of the distances to the medoids. Times are of one core, and differ from run to run."]
metrics: [cost, seconds]
charts: [{kind: lines, against: points, log: true}, {kind: pictures, cases: 1000 points}]

cases:
  - name: $points points
    generator: blobs
    settings: {points: $points, clusters: 10}
    sweep: {points: [250, 500, 1000, 2000, 4000]}

# The starts are the lecture's: one for PAM, five samples for CLARA and two runs of CLARANS.
methods:
  - {name: PAM, method: pam, starts: 1, settings: {n_clusters: 10}}
  - {name: Eager PAM, method: pam, starts: 1, settings: {n_clusters: 10, eager: true}}
  - {name: CLARA, method: clara, starts: 5, settings: {n_clusters: 10}}
  - {name: CLARANS, method: clarans, starts: 2, settings: {n_clusters: 10}}

claims:
  - {claim: CLARANS finds better clusters than CLARA., section: unit 5, method: CLARANS, metrics: cost, beats: CLARA}
  - claim: On large data, CLARA is faster than PAM and CLARANS.
    section: unit 5
    method: CLARA
    metrics: seconds
    cases: 4000 points
    beats: [PAM, CLARANS]
