model: ../../../samples/theophylline/theophylline.ant
data: data.csv
observe:
  conc: {formula: Body/V, sd: 0.7}
estimate:
  ka: {guess: 1.5, log_sd: 0.5}
  ke: {guess: 0.08, log_sd: 0.5}
  V: {guess: 0.5, log_sd: 0.3}
process_noise:
  variance: {Body: 0.005}
filter: ekf
solver: {rtol: 1e-8}
