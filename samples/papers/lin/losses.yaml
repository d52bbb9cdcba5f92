# Lin et al. (2017): the error over 100 steps as more rows are lost. Give this file to `filterhost compare`.
model: delayed-grn
replicates: 100
vary: {parameters.arrival: [1, 0.9, 0.8, 0.7, 0.5]}
filters:
  A: {id: dropout-kf, variant: a, arrival: arrival}
  B: {id: dropout-kf}
  held-as-fresh: {id: dropout-kf, detect_repeats: false}
diagnostics: [accuracy]
