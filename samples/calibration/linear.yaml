# Linear with Gaussian noise: the Kalman filter is exact, and so is any method that converges to the posterior.
model: relaxation.ant
initial: {X: {sd: 1}}
process_noise: {variance: {X: 0.5}}
observe: {y: {formula: X, sd: 0.7}}
simulate: {simulator: {id: langevin, step: 0.002}, initial: prior, until: 15, every: 1}
diagnostics: none
