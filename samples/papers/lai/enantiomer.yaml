# Lai (1993): two substrates from their sum, with the small and the raised process noise, in 100 and in 50 Euler steps.
model: enantiomer
solver: {rtol: 1e-10}
replicates: 200
vary:
  parameters.dt: [1.2e-5, 2.4e-5]
filters:
  small: ekf
  raised: {id: ekf, set: {process_noise.variance: {A: 4e-8, B: 9e-10}}}
