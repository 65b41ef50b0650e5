{{- if .Values.cloudNativePg.enabled }}
{{- $databases := list "cohort" "sampler" "fitter" }}
apiVersion: postgresql.cnpg.io/v1
kind: Cluster
metadata:
  name: {{ .Release.Name }}-postgres
  annotations: {helm.sh/resource-policy: keep}
spec:
  instances: 3
  storage: {size: {{ .Values.cloudNativePg.storage }}}
  postgresql:
    # Without both the synchronous standby and the quorum, a failover can lose a write that was acknowledged.
    synchronous: {method: any, number: 1, dataDurability: required, failoverQuorum: true}
    parameters: {max_connections: "400"}
  managed:
    roles:
      {{- range $databases }}
      - {name: {{ . }}, login: true, passwordSecret: {name: {{ $.Release.Name }}-{{ . }}-database}}
      {{- end }}
{{- range $databases }}
---
apiVersion: postgresql.cnpg.io/v1
kind: Database
metadata:
  name: {{ $.Release.Name }}-{{ . }}
spec:
  name: {{ . }}
  owner: {{ . }}
  cluster: {name: {{ $.Release.Name }}-postgres}
{{- end }}
{{- end }}
