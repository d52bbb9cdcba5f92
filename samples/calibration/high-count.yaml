# About 130 molecules, where the Langevin approximation is good.
model: pairs.ant
parameters: {V: 100}
initial: {X: {mean: 150, sd: 15}}
process_noise: langevin
observe: {y: {formula: X, sd: 10}}
simulate: {simulator: gillespie, initial: prior, until: 15, every: 1}
diagnostics: none
