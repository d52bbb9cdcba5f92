model: enzyme.ant
data: {file: enzyme.csv, map: substrate.csv, blank: {S0: blank}}
covariates: {S0: S0}                      # the model's S0 is the map's
observe:
  A340: {formula: 0.0062*P, sd: 0.002}    # the absorbance of 1 uM of product
fit: [Vmax, Km, observe.A340.sd]
