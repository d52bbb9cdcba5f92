# Filter A, which knows only that a row arrives with probability 0.7. The prior and the noise are the model's own.
model: delayed-grn
data: data.csv
filter: {id: dropout-kf, variant: a, arrival: 0.7}
