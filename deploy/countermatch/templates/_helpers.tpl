{{/* These take a list: the root context and an application's name. */}}

{{- define "countermatch.selector" -}}
app.kubernetes.io/name: countermatch
app.kubernetes.io/instance: {{ (first .).Release.Name | quote }}
app.kubernetes.io/component: {{ last . }}
{{- end }}

{{- define "countermatch.name" -}}
{{ (first .).Release.Name }}-{{ last . }}
{{- end }}

{{/* These take the root context. Each gives the name of a secret with ca.crt, or nothing. */}}

{{- define "countermatch.kafkaCa" -}}
{{ ternary (printf "%s-cluster-ca-cert" .Release.Name) .Values.kafka.caSecret .Values.strimzi.enabled }}
{{- end }}

{{- define "countermatch.postgresCa" -}}
{{ ternary (printf "%s-postgres-ca" .Release.Name) .Values.postgres.caSecret .Values.cloudNativePg.enabled }}
{{- end }}
