# Example 5 on simulated data, since the paper's measurements are not available.
model: negative-feedback
filters:
  Langevin: {id: ekf, noise: frozen}
  q=0.01: {id: ekf, noise: fixed, q: 0.01}
  q=0.1: {id: ekf, noise: fixed, q: 0.1}
  q=1: {id: ekf, noise: fixed, q: 1}
replicates: 20
