# A whole small system, with its own Kafka, PostgreSQL and secrets: helm install ncc deploy/countermatch -f deploy/trial.yaml
trial: {enabled: true}
applications:
  cohort-service: &small
    replicas: 1
    resources: {requests: {cpu: 100m, memory: 1Gi}, limits: {memory: 1Gi}}
  sampler-service: *small
  fitter-service:
    <<: *small
    env: {COUNTERMATCH_REFIT_SECONDS: 5}
  gateway: *small
