# The model's default experiment, on recorded data.
model: repressilator
data: data.csv
filter: ekf
solver: {rtol: 1e-8}
