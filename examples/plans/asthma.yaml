study: ../asthma/study.yaml
cohort: ../asthma/children.csv
measurements: ../asthma/genotypes.csv
trials: 20
designs:
  - {type: counterMatching, base: class, by: smoke, perStratum: 1}
  - {type: simple, base: class, controls: 1}
  - {type: simple, base: class, controls: 3}
