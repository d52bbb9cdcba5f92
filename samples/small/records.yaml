model: oral.ant
data: {file: records.csv, layout: nonmem, compartments: [Gut, Central]}   # CMT 1 is Gut
observe:
  DV: {formula: Central/V, sd: 0.1}
fit: [CL, V]
