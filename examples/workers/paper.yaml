id: workers
name: Dose and disease in a simulated cohort of workers
seed: 1
timescale: sinceEntry
variables:
  job: {type: category, reference: office}
  age: {type: number, label: age at entry, unit: years}
  dose: {type: number, measured: true, unit: Gy}
design: {type: counterMatching, by: job, perStratum: 2}
models:
  main:
    formula: dose + per(age, 10)
    absoluteRisks:
      unexposed: {from: 0, to: 10, profile: {dose: 0, age: 40}}
      exposed: {from: 0, to: 10, profile: {dose: 2, age: 40}}
  quartiles:
    formula: quantiles(dose, 4) + per(age, 10)
  curve:
    formula: ns(dose, df = 3) + per(age, 10)
