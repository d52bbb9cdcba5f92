# Lin et al. (2017): 20,000 steps with half of the rows lost, which is long enough to tell the filters apart.
model: delayed-grn
parameters: {arrival: 0.5}
simulate: {from: 0, until: 19999, every: 1, arrival: arrival, hold_last: true}
filters:
  A: {id: dropout-kf, variant: a, arrival: arrival}
  B: {id: dropout-kf}
  held-as-fresh: {id: dropout-kf, detect_repeats: false}
diagnostics: [accuracy]
