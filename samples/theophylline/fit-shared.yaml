# All twelve subjects, each with its own dose, and one set of constants for all.
model: theophylline.ant
data: {file: subjects.csv, series: subject}
inputs: {dose: dose}
parameters: {noise: 2}
observe:
  conc: {formula: Body/V, sd: noise}
fit: {ka: 5, ke: 0.01, V: 2, noise: 2}
