model: model.ant
initial: {A0: {variance: 4}, A1: {variance: 4}}
estimate: {K2: {guess: 1, sd: 1, drift: 1e-7}}
process_noise: langevin
observe: {A1_obs: {formula: A1, variance: 10}}
data: data.csv
filter: ekf
diagnostics: [whiteness, consistency]
solver: {rtol: 1e-8}
