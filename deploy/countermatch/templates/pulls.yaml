{{- range $name, $pull := .Values.pulls }}
{{- $this := list $ (printf "pull-%s" $name) }}
---
apiVersion: batch/v1
kind: CronJob
metadata:
  name: {{ include "countermatch.name" $this }}
  labels: {{- include "countermatch.selector" $this | nindent 4 }}
spec:
  schedule: {{ required "a pull needs a schedule" $pull.schedule | quote }}
  concurrencyPolicy: Forbid
  jobTemplate:
    spec:
      backoffLimit: 2
      template:
        metadata:
          labels: {{- include "countermatch.selector" $this | nindent 12 }}
        spec:
          restartPolicy: Never
          automountServiceAccountToken: false
          enableServiceLinks: false
          imagePullSecrets: {{ toJson $.Values.image.pullSecrets }}
          securityContext: {runAsNonRoot: true, runAsUser: 10001, runAsGroup: 10001, seccompProfile: {type: RuntimeDefault}}
          containers:
            - name: pull
              image: "{{ $.Values.image.repository }}/cli:{{ $.Values.image.tag | default $.Chart.AppVersion }}"
              args: {{ concat (list "pull" (required "a pull needs a study" $pull.study | toString) (required "a pull needs a source" $pull.source) "--name" $name) ($pull.options | default list) | toJson }}
              env: [{name: COUNTERMATCH_GATEWAY, value: "http://{{ $.Release.Name }}-gateway:8080"}]
              envFrom: [{secretRef: {name: {{ include "countermatch.name" $this }}}}]
              resources: {{ $pull.resources | default (dict "requests" (dict "cpu" "250m" "memory" "2Gi") "limits" (dict "memory" "2Gi")) | toJson }}
              securityContext: {allowPrivilegeEscalation: false, readOnlyRootFilesystem: true, capabilities: {drop: [ALL]}}
              volumeMounts: [{name: tmp, mountPath: /tmp}]
          volumes: [{name: tmp, emptyDir: {}}]
{{- end }}
