{{- range list "cohort-service" "sampler-service" "fitter-service" }}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: {{ include "countermatch.name" (list $ .) }}
spec:
  podSelector:
    matchLabels: {{- include "countermatch.selector" (list $ .) | nindent 6 }}
  policyTypes: [Ingress]
  ingress:
    - ports: [{port: http}]
      from:
        - podSelector:
            matchLabels: {{- include "countermatch.selector" (list $ "gateway") | nindent 14 }}
        {{- if $.Values.monitoring.enabled }}
        - namespaceSelector:
            matchLabels: {kubernetes.io/metadata.name: {{ $.Values.monitoring.namespace }}}
        {{- end }}
{{- end }}
{{- with .Values.ingress }}
{{- if .enabled }}
---
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: {{ $.Release.Name }}
  annotations: {{ toJson .annotations }}
spec:
  {{- with .className }}
  ingressClassName: {{ . }}
  {{- end }}
  tls:
    - hosts: [{{ required "ingress.host is needed" .host | quote }}]
      secretName: {{ required "ingress.tlsSecret is needed" .tlsSecret }}
  rules:
    - host: {{ .host | quote }}
      http:
        paths:
          - path: /
            pathType: Prefix
            backend: {service: {name: {{ $.Release.Name }}-gateway, port: {name: http}}}
{{- end }}
{{- end }}
