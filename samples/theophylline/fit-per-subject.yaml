# Each subject has its own absorption rate and volume. Compare the AIC with that of fit-shared.yaml.
model: theophylline.ant
data: {file: subjects.csv, series: subject}
inputs: {dose: dose}
parameters: {noise: 2}
observe:
  conc: {formula: Body/V, sd: noise}
fit:
  ka: {per_series: true}
  V: {per_series: true}
  ke: 0.01
  noise: 2
