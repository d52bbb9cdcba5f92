model: model.ant
data: data.csv
process_noise: langevin
observe:
  X_obs: {formula: X, variance: 0.64}
filter: cme
