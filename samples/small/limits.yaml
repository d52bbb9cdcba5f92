model: growth.ant
data: limits.csv
observe:
  od: {formula: N, sd: 0.03, below: 0.06, above: 2}
fit: [mu]
