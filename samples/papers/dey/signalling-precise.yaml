# Example 2 with ten molecules and readings that are off by at most 1: fit to the readings against time to converge.
model: signalling
parameters: {AT: 10}
observe: {A1_obs: {formula: A1, variance: 2/3}}
simulate: {simulator: gillespie, reactions: 5000, integer_noise: 1, clip_below: 0}
filters:
  Langevin: {id: ekf, noise: frozen}
  q=1: {id: ekf, noise: fixed, q: 1}
  q=10: {id: ekf, noise: fixed, q: 10}
  q=100: {id: ekf, noise: fixed, q: 100}
diagnostics: [consistency, accuracy]
replicates: 50
