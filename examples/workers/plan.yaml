study:
  timescale: sinceEntry
  variables:
    job: {type: category}
    exposed: {type: number, measured: true}
  design: {type: simple, controls: 1}
  models:
    main: {formula: exposed}
cohort: workers.csv
designs:
  - {type: counterMatching, by: job, perStratum: 1}
  - {type: simple, controls: 1}
  - {type: simple, controls: 3}
simulate:
  variable: exposed
  given: job
  prevalence: {office: 0.02, plant: 0.5}
  coefficients: {exposed: 0.7}
