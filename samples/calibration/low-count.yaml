# One or two molecules, read with noise of the same size.
model: pairs.ant
initial: {X: {mean: 2, sd: 1}}
process_noise: langevin
observe: {y: {formula: X, sd: 1}}
simulate: {simulator: gillespie, initial: prior, until: 15, every: 1}
diagnostics: none
