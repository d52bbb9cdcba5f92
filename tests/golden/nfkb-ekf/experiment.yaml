# The prior, the noise and the observables are the model's defaults.
model: nfkb
data: data.csv
filter: ekf
solver: {rtol: 1e-8, atol: 1e-12}
