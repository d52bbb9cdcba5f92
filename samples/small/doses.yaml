model: oral.ant
doses:
  - {time: 0, add: {Central: 100}, over: 0.5, every: 12, count: 2}   # two infusions, each of 100 over 0.5 h
  - {time: 24, add: {Gut: 200}, lag: 1}                              # a tablet, which takes effect at 25 h
observe:
  conc: {formula: Central/V, sd: 0.05}
simulate: {until: 36, every: 2}
