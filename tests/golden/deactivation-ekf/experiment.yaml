# Lai (1993), large noise: the filter holds the enzyme's activity constant while it decays. Variances are per step.
model: deactivation
data: data.csv
euler_step: 0.08
initial:
  A: {mean: 3, variance: 1e-8}
estimate:
  rm: {guess: 10, sd: 1e-4}
  Km: {guess: 100, sd: 1e-4}
process_noise:
  variance: {A: 1e-7, rm: 0.08, Km: 1e-9}
observe:
  A_obs: {formula: A, variance: 0.0025}
filter: ekf
