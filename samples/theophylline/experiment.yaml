# Serum theophylline in one subject. Only the concentration is measured; the amounts and the constants are hidden.
model: theophylline.ant
data: subject-1.csv
observe:
  conc: {formula: Body/V, sd: 0.7}
estimate:
  ka: {guess: 1.5, log_sd: 0.5}
  ke: {guess: 0.08, log_sd: 0.5}
  V: {guess: 0.5, log_sd: 0.3}
process_noise:
  variance: {Body: 0.005}
derive:
  half_life: ln(2)/ke
units: {time: h, conc: mg/L, Gut: mg/kg, Body: mg/kg, ka: 1/h, ke: 1/h, V: L/kg, half_life: h}
