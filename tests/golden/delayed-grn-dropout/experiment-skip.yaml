# Filter B, which takes a repeated row as lost. The prior and the noise are the model's own.
model: delayed-grn
data: data.csv
filter: dropout-kf
