# Lai (1993), section 4.2: tracking a decaying activity, with small and with large reading noise.
model: deactivation
replicates: 200
vary:
  observe.A_obs.sd: [0.005, 0.05]
filters:
  small-q: {id: ekf, set: {parameters.q: 0.04}}
  large-q: {id: ekf, set: {parameters.q: 0.08}}
