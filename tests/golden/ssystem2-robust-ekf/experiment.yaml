# Chuang and Lin (2010), two genes. Every variance of a noise is a spectral density.
model: ssystem-2
initial: {x1: {sd: 1}, x2: {sd: 1}}
estimate:
  alpha1: &prior {sd: 1, drift: 0.1}
  alpha2: *prior
  beta1: *prior
  beta2: *prior
  g11: *prior
  g12: *prior
  g21: *prior
  g22: *prior
  h11: *prior
  h12: *prior
  h21: *prior
  h22: *prior
process_noise:
  variance: {x1: 0.1, x2: 0.1}
observe:
  y: {formula: x2, variance: 0.2}
data: data.csv
filter: {id: robust-ekf, state_radius: 0.05, parameter_radius: 0.05, reading_radius: 0.1}
solver: {rtol: 1e-10}
