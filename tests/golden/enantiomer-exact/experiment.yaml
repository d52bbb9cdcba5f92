# The Euler map, the observable and its noise are the model's defaults.
model: enantiomer-reduced
data: data.csv
initial:
  B: {mean: 0.0502, variance: 4e-8}
filter: exact
