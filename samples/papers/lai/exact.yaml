# Lai (1993): the exact filter against the EKF on the same map, from a vague prior whose mean is further and further off.
model: enantiomer-reduced
initial:
  B: {mean: 0.0502, variance: 0.01}
diagnostics: [accuracy]
solver: {rtol: 1e-10}
replicates: 100
vary:
  initial.B.mean: [0.0502, 0.051, 0.052, 0.055]
filters:
  exact: exact
  ekf: ekf
