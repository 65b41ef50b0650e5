# An example of values that turn everything on: helm install ncc deploy/countermatch -f deploy/with-operators.yaml
oidc: {issuer: "https://login.example.org", audience: countermatch, clientId: countermatch-dashboard}
ingress: {enabled: true, host: countermatch.example.org, tlsSecret: countermatch-tls}
strimzi: {enabled: true, registries: [registry], dashboards: [board]}
cloudNativePg: {enabled: true}
keda: {enabled: true}
monitoring: {enabled: true, labels: {release: kube-prometheus-stack}}
pulls:
  warehouse: {study: bleeds, source: "jdbc:postgresql://warehouse/cdm?currentSchema=cdm", schedule: "0 3 * * *"}
