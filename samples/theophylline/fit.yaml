# The constants and the noise level of one subject, from rough guesses.
model: theophylline.ant
data: subject-1.csv
parameters: {noise: 2}
observe:
  conc: {formula: Body/V, sd: noise}
fit: {ka: 5, ke: 0.01, V: 2, noise: 2}
