# Example 4, from guesses of 10. The paper's tables score D alone.
model: heat-shock
filters:
  Langevin: {id: ekf, noise: frozen}
  q=0.01: {id: ekf, noise: fixed, q: 0.01}
  q=0.1: {id: ekf, noise: fixed, q: 0.1}
  q=1: {id: ekf, noise: fixed, q: 1}
replicates: 20
