id: asthma
name: Smoking in pregnancy, genotype and early asthma (simulated)
description: >-
  Shaped like the study in Langholz and Goldstein (2001): 96 small bases, with smoking known for all.
  The data is simulated. The odds ratio is 2 for both factors together, and 1 for either alone.
seed: 1
columns: {event: asthma}
variables:
  smoke: {type: category, levels: ["no", "yes"]}
  gene: {type: number, measured: true}
design: {type: counterMatching, base: class, by: smoke, perStratum: 1}
models:
  main: {formula: smoke*gene}
