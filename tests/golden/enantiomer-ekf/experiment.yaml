# Lai (1993): two competing substrates, recovered from their sum. Variances are per step.
model: enantiomer
data: data.csv
euler_step: 1.2e-5
initial:
  A: {mean: 0.05, variance: 1e-9}
  B: {mean: 0.05, variance: 1e-12}
process_noise:
  variance: {A: 1.6e-9, B: 8.5e-11}
observe:
  S: {formula: A + B, variance: 1e-6}
filter: ekf
