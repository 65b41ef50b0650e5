population: {prevalence: 0.1, sensitivity: 0.8, specificity: 0.9, rateRatio: 2}
cases: 200
budget: 800
designs:
  - {type: counterMatching, perStratum: [1, 1]}
  - {type: counterMatching, perStratum: [2, 2]}
  - {type: simple, controls: 1}
  - {type: simple, controls: 3}
  - {type: simple, controls: 9}
