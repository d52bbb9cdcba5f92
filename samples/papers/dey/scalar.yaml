# Example 1: the three ways to follow the noise, against fixed levels.
model: scalar-sde
filters:
  evolving: ekf
  frozen: {id: ekf, noise: frozen}
  first-order: {id: ekf, noise: first-order}
  q=1: {id: ekf, noise: fixed, q: 1}
  q=10: {id: ekf, noise: fixed, q: 10}
  q=100: {id: ekf, noise: fixed, q: 100}
  q=1000: {id: ekf, noise: fixed, q: 1000}
diagnostics: [accuracy, {id: whiteness, band_lags: 25}]
replicates: 200
