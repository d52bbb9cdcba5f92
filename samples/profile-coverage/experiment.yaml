# Exact stochastic paths, read with noise. The fit starts far from the truth, and uses the Langevin approximation.
model: birth-death.ant
parameters: {noise: 5}
process_noise: langevin
observe:
  count: {formula: X, sd: noise}
simulate: {simulator: gillespie, until: 50, every: 0.5}
fit: {b: 3, k: 1, noise: 1}
estimator: {id: likelihood, starts: 1, profile: true}
diagnostics: []
