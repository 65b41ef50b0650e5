# Secrets are named for the release. docs/reference/operations.md lists them and their keys.
image:
  # Each application's image is <repository>/<application>:<tag>.
  repository: countermatch
  tag: ""
  pullPolicy: ""
  pullSecrets: []

# One Kafka broker, one PostgreSQL and generated secrets, in the place of your own. deploy/trial.yaml turns it on.
trial:
  enabled: false
  storage: 5Gi
  storageClass: ""
  resources: {requests: {cpu: 100m, memory: 1Gi}, limits: {memory: 1Gi}}

# For every pod, in Kubernetes' own terms. An application, a pull or the trial may have a "pod" too, whose lists replace these.
pod:
  labels: {}
  annotations: {}
  nodeSelector: {}
  tolerations: []
  affinity: {}
  serviceAccountName: ""
  priorityClassName: ""
  volumes: []
  volumeMounts: []
  envFrom: []
  # Uploads are held and sorted there. A pod that writes more is evicted.
  tmpSize: 20Gi

# A value under env is plain, or has a valueFrom.
applications:
  cohort-service:
    replicas: 2
    resources: {requests: {cpu: 500m, memory: 2Gi}, limits: {memory: 2Gi}}
    env: {}
  sampler-service:
    replicas: 2
    resources: {requests: {cpu: 500m, memory: 2Gi}, limits: {memory: 2Gi}}
    env: {}
  fitter-service:
    replicas: 2
    resources: {requests: {cpu: 500m, memory: 2Gi}, limits: {memory: 2Gi}}
    env: {COUNTERMATCH_REFIT_SECONDS: 30}
  gateway:
    replicas: 2
    resources: {requests: {cpu: 250m, memory: 1Gi}, limits: {memory: 1Gi}}
    env: {}

# A CronJob for each source, by name: {study, source, schedule}, and perhaps options, resources, env and pod.
pulls: {}

# Without an issuer, the release's secret has to have the key "tokens".
oidc: {issuer: "", audience: "", clientId: "", rolesClaim: roles}

ingress: {enabled: false, className: "", host: "", tlsSecret: "", annotations: {}}

kafka:
  bootstrapServers: kafka:9093
  securityProtocol: SASL_SSL
  saslMechanism: SCRAM-SHA-512
  # A secret with the key ca.crt. Without one, Java's own trust store is used.
  caSecret: ""

postgres:
  host: postgres
  port: 5432
  sslMode: verify-full
  # As for Kafka.
  caSecret: ""

# Each of these needs its operator. The first two take the place of the settings above.
# Strimzi also makes a KafkaUser for each name under registries, to write the feed, and under dashboards, to read the estimates.
strimzi: {enabled: false, storage: 50Gi, registries: [], dashboards: []}
cloudNativePg: {enabled: false, storage: 50Gi}
keda:
  enabled: false
  prometheus: http://prometheus-operated.monitoring:9090
  # More replicas than the topics' six partitions would be idle.
  maxReplicas: 6
  revisionsPerReplica: 20
monitoring:
  enabled: false
  # Those that your Prometheus selects on. For kube-prometheus-stack that is release, with the name of its release.
  labels: {}
  # Those by which Grafana's sidecar finds the dashboard.
  dashboardLabels: {grafana_dashboard: "1"}
  # Pods of this namespace may reach the inner services, to scrape them.
  namespace: monitoring
