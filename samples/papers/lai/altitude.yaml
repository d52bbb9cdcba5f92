# Lai (1993): a filter that takes a climb for level flight diverges, unless it has process noise.
model: altitude
replicates: 100
filters:
  rigid: ekf
  loose: {id: ekf, set: {process_noise.variance.h: 0.01}}
