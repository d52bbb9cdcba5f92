# The EKF against the UKF, with the three rate constants on the linear and on the log scale.
model: nfkb
replicates: 40
filters:
  ukf-linear:
    id: ukf
    alpha: 0.1
    noise: at-end
    set: &linear
      estimate:
        a1: {guess: 0.05, sd: 0.025}
        a4: {guess: 1, sd: 0.5}
        a7: {guess: 0.5, sd: 0.25}
  ekf-linear: {id: ekf, set: *linear}
  ukf-log: {id: ukf, alpha: 1, noise: at-end}
  ekf-log: {id: ekf}
