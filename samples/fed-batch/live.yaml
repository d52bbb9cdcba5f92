# Tracks the growth rate while the culture runs. In the simulated culture, growth slows from 0.12 to 0.04 per hour.
model: culture.ant
initial:
  X: {sd: 0.3}
estimate:
  mu: {guess: 0.1, sd: 0.05, drift: 2e-5}
observe:
  biomass: {formula: X, distribution: lognormal, sd: 0.03}
derive:
  doubling_time: ln(2)/mu
simulate:
  until: 40
  every: 0.1
  estimate:
    mu: {guess: 0.12, sd: 0, trend: -0.002}
