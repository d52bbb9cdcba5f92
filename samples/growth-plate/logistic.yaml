model: logistic.ant
data:
  file: export.csv
  time_unit: h
  map: map.csv
  blank: {strain: blank}
  series: [strain]
observe:
  OD600: {formula: N, sd: 0.006}
fit:
  mu: {per_series: true}
  K: {per_series: true}
units: {time: h, mu: 1/h}
