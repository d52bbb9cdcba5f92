# Example 3 read once a minute: a fixed q can look white and still be overconfident.
model: repressilator
filters:
  evolving: ekf
  q=1: {id: ekf, noise: fixed, q: 1}
diagnostics: [whiteness, consistency]
replicates: 50
