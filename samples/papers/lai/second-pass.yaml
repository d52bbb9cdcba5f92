# Lai (1993), Table 1. Give this file to `filterhost fit`. The second pass has a tenth of the first one's q = 0.08.
model: deactivation
estimator:
  id: second-pass
  of: rm
  set: {process_noise.variance.A: 4e-5}
diagnostics: [accuracy]
