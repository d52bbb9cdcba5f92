model: growth.ant
data:
  file: plate.csv
  time_unit: h
  map: layout.csv
  blank: {strain: none}   # the mean of these wells is subtracted at each time
  series: [strain]        # wells of one strain are replicates
observe:
  od: {formula: N, sd: 0.003}
estimate:
  mu: {guess: 0.5, log_sd: 0.5}
