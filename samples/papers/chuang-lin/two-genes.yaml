# Chuang and Lin (2010), two genes. The real noise is 1 + excess times the nominal one, and the radii just cover it.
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
parameters: {excess: 0.5}
filter: &robust {id: robust-ekf, state_radius: 0.1*excess, parameter_radius: 0.1*excess, reading_radius: 0.2*excess}
filters: {robust: *robust, nominal: {id: robust-ekf}}
diagnostics: [accuracy, error-bound]
replicates: 60

# A draw of variance v that is held for a step of 0.01 moves a state as far as white noise of density 0.01 v.
simulate:
  until: 5
  every: 0.01
  observe:
    y: {formula: x2, variance: 0.2*(1 + excess)}
  process_noise:
    variance:
      x1: &held 0.001*(1 + excess)
      x2: *held
  estimate:
    alpha1: &drifting {sd: 0, drift: *held}
    alpha2: *drifting
    beta1: *drifting
    beta2: *drifting
    g11: *drifting
    g12: *drifting
    g21: *drifting
    g22: *drifting
    h11: *drifting
    h12: *drifting
    h21: *drifting
    h22: *drifting
