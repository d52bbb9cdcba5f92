# Example 2: a larger drift, the paper's eta, scatters the estimate of K2.
model: signalling
simulate: {simulator: gillespie, reactions: 5000, integer_noise: 5, clip_below: 0}
vary: {estimate.K2.drift: [1e-7, 0.1]}
filter: {id: ekf, noise: frozen}
diagnostics: [accuracy]
replicates: 50
