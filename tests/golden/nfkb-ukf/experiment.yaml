# The prior, the noise and the observables are the model's defaults.
model: nfkb
data: data.csv
filter: {id: ukf, alpha: 1, beta: 2, kappa: 0, noise: at-end}
solver: {rtol: 1e-8, atol: 1e-12}
