# Example 3, with a reading after each reaction. Rates are per second here, which sets the meaning of q.
model: repressilator
parameters: {alpha0: 0.03/60, alpha: 29.97/60, beta: 6.931/60, gm: 0.3466/60, gp: 0.06931/60}
simulate: {simulator: gillespie, reactions: 50000, integer_noise: 5, clip_below: 0}
filters:
  Langevin: {id: ekf, noise: frozen}
  q=0.01: {id: ekf, noise: fixed, q: 0.01}
  q=0.1: {id: ekf, noise: fixed, q: 0.1}
  q=1: {id: ekf, noise: fixed, q: 1}
replicates: 10
