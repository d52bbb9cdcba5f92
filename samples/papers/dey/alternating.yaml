# Algorithm 2, for `filterhost fit`. The truth is alpha = 10 and K = 20; try other guesses of K.
model: negative-feedback
estimate:
  alpha: {guess: 5, sd: 2.5, drift: 1e-7}
  K: {guess: 20, sd: 10, drift: 1e-7}
filter: {id: ekf, noise: frozen}
estimator: alternating
