# Chuang and Lin (2010), four genes. The real noise is 1 + excess times the nominal one, and the radii just cover it.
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
parameters: {excess: 0.5}
filter: &robust {id: robust-ekf, state_radius: 0.2*excess, parameter_radius: 0.2*excess, reading_radius: 0.5*excess}
filters: {robust: *robust, nominal: {id: robust-ekf}}
diagnostics: [accuracy, error-bound]
replicates: 60

# A draw of variance v that is held for a step of 0.01 moves a state as far as white noise of density 0.01 v.
simulate:
  until: 5
  every: 0.01
  observe:
    y: {formula: x2 + x3, variance: 0.5*(1 + excess)}
  process_noise:
    variance:
      x1: &held 0.002*(1 + excess)
      x2: *held
      x3: *held
      x4: *held
  estimate:
    alpha1: &drifting {sd: 0, drift: *held}
    alpha2: *drifting
    alpha3: *drifting
    alpha4: *drifting
    beta1: *drifting
    beta2: *drifting
    beta3: *drifting
    beta4: *drifting
    g12: *drifting
    g23: *drifting
    g24: *drifting
    g31: *drifting
    g32: *drifting
    g43: *drifting
    h11: *drifting
    h22: *drifting
    h33: *drifting
    h44: *drifting
