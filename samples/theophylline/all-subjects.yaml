# All twelve subjects, each with its own dose and its own constants.
model: theophylline.ant
data: {file: subjects.csv, series: subject}
inputs: {dose: dose}
observe:
  conc: {formula: Body/V, sd: 0.7}
estimate:
  ka: {guess: 1.5, log_sd: 0.5}
  ke: {guess: 0.08, log_sd: 0.5}
  V: {guess: 0.5, log_sd: 0.3}
process_noise:
  variance: {Body: 0.005}
filter: ukf
units: {time: h, conc: mg/L, Gut: mg/kg, Body: mg/kg, ka: 1/h, ke: 1/h, V: L/kg}
