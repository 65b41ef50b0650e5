{{- range $name, $pull := .Values.pulls }}
{{- $this := list $ (printf "pull-%s" $name) }}
{{- $own := dict "image" "cli" "pod" $pull.pod "envFrom" (list (dict "secretRef" (dict "name" (include "countermatch.name" $this)))) }}
{{- $_ := set $own "resources" ($pull.resources | default (dict "requests" (dict "cpu" "250m" "memory" "2Gi") "limits" (dict "memory" "2Gi"))) }}
{{- $pod := append $this $own }}
---
apiVersion: batch/v1
kind: CronJob
metadata:
  name: {{ include "countermatch.name" $this }}
  labels: {{- include "countermatch.selector" $this | nindent 4 }}
spec:
  schedule: {{ quote $pull.schedule }}
  concurrencyPolicy: Forbid
  jobTemplate:
    spec:
      backoffLimit: 2
      template:
        metadata: {{- include "countermatch.podMetadata" $pod | nindent 10 }}
        spec:
          {{- include "countermatch.podSpec" $pod | nindent 10 }}
          restartPolicy: Never
          containers:
            - name: pull
              {{- include "countermatch.container" $pod | nindent 14 }}
              args:
                {{- range concat (list "pull" $pull.study $pull.source "--name" $name) ($pull.options | default list) }}
                - {{ include "countermatch.text" . | toJson }}
                {{- end }}
              env:
                - {name: COUNTERMATCH_GATEWAY, value: "http://{{ $.Release.Name }}-gateway:8080"}
                {{- include "countermatch.ownEnvironment" $pull.env | nindent 16 }}
{{- end }}
