model: mapk.xml
data: readings.csv
observe:
  erk: {formula: MAPK_PP, sd: 10}
fit:
  V2: {start: 0.3, min: 0.1, max: 1}
  V5: {start: 0.6, min: 0.2, max: 2}
  V9: {start: 0.6, min: 0.2, max: 2}
  V1: {start: 2, min: 0.1, max: 100}
  KI: {start: 12, min: 0.1, max: 100}
  K1: {start: 12, min: 0.1, max: 100}
units: {time: s, erk: nM}
