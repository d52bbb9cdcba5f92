# Chuang and Lin (2010), four genes. Every variance of a noise is a spectral density.
model: ssystem-4
initial: {x1: {sd: 1}, x2: {sd: 1}, x3: {sd: 1}, x4: {sd: 1}}
estimate:
  alpha1: &prior {sd: 1, drift: 0.2}
  alpha2: *prior
  alpha3: *prior
  alpha4: *prior
  beta1: *prior
  beta2: *prior
  beta3: *prior
  beta4: *prior
  g12: *prior
  g23: *prior
  g24: *prior
  g31: *prior
  g32: *prior
  g43: *prior
  h11: *prior
  h22: *prior
  h33: *prior
  h44: *prior
process_noise:
  variance: {x1: 0.2, x2: 0.2, x3: 0.2, x4: 0.2}
observe:
  y: {formula: x2 + x3, variance: 0.5}
data: data.csv
filter: {id: robust-ekf, state_radius: 0.1, parameter_radius: 0.1, reading_radius: 0.25}
solver: {rtol: 1e-10}
