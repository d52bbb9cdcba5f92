# Example 2, with a reading after each reaction. The paper's Langevin filter is the frozen variant.
model: signalling
simulate: {simulator: gillespie, reactions: 5000, integer_noise: 5, clip_below: 0}
vary: {parameters.AT: [10, 100, 1000]}
filters:
  Langevin: {id: ekf, noise: frozen}
  q=1: {id: ekf, noise: fixed, q: 1}
  q=10: {id: ekf, noise: fixed, q: 10}
  q=100: {id: ekf, noise: fixed, q: 100}
replicates: 50
