{{/*
What every pod of the chart has. Each of these takes a list: the root context, the pod's name, and its own values, whose "pod" goes over the chart's.
*/}}

{{- define "countermatch.podValues" -}}
{{ mergeOverwrite (deepCopy (first .).Values.pod) (deepCopy ((last .).pod | default dict)) | toJson }}
{{- end }}

{{- define "countermatch.podLabels" -}}
{{ merge (include "countermatch.selector" (initial .) | fromYaml) (include "countermatch.podValues" . | fromJson).labels | toJson }}
{{- end }}

{{- define "countermatch.podMetadata" -}}
labels: {{ include "countermatch.podLabels" . }}
annotations: {{ (include "countermatch.podValues" . | fromJson).annotations | toJson }}
{{- end }}

{{/* It ends with the volumes, to which a pod may add its own. */}}
{{- define "countermatch.podSpec" -}}
{{- $pod := include "countermatch.podValues" . | fromJson -}}
automountServiceAccountToken: false
# Kubernetes would otherwise set COUNTERMATCH_* variables of its own, which a service reads as settings.
enableServiceLinks: false
imagePullSecrets: {{ toJson (first .).Values.image.pullSecrets }}
securityContext: {{ merge ((last .).securityContext | default dict) (dict "runAsNonRoot" true "runAsUser" 10001 "runAsGroup" 10001 "seccompProfile" (dict "type" "RuntimeDefault")) | toJson }}
{{- range $key := list "nodeSelector" "tolerations" "affinity" "serviceAccountName" "priorityClassName" }}
{{- with get $pod $key }}
{{ $key }}: {{ toJson . }}
{{- end }}
{{- end }}
volumes:
  - {name: tmp, emptyDir: {sizeLimit: {{ toJson $pod.tmpSize }}}}
  {{- range $pod.volumes }}
  - {{ toJson . }}
  {{- end }}
{{- end }}

{{/* It ends with the mounts, likewise. A pod that runs the command has "image: cli" among its values. */}}
{{- define "countermatch.container" -}}
{{- $image := (first .).Values.image -}}
{{- $pod := include "countermatch.podValues" . | fromJson -}}
image: "{{ $image.repository }}/{{ (last .).image | default (index . 1) }}:{{ include "countermatch.text" ($image.tag | default (first .).Chart.AppVersion) }}"
{{- with $image.pullPolicy }}
imagePullPolicy: {{ . }}
{{- end }}
resources: {{ toJson (last .).resources }}
securityContext: {allowPrivilegeEscalation: false, readOnlyRootFilesystem: true, capabilities: {drop: [ALL]}}
envFrom: {{ concat $pod.envFrom ((last .).envFrom | default list) | toJson }}
volumeMounts:
  - {name: tmp, mountPath: /tmp}
  {{- range $pod.volumeMounts }}
  - {{ toJson . }}
  {{- end }}
{{- end }}

{{/* A value as text. Helm reads every number as a float, and would print 64000000 as 6.4e+07. */}}
{{- define "countermatch.text" -}}
{{ if kindIs "string" . }}{{ . }}{{ else }}{{ toJson . }}{{ end }}
{{- end }}

{{/* Takes the user's "env", in which a value is plain or has a valueFrom. */}}
{{- define "countermatch.ownEnvironment" -}}
{{- range $name, $value := . }}
{{- if kindIs "map" $value }}
- {{ merge (dict "name" $name) $value | toJson }}
{{- else }}
- {name: {{ quote $name }}, value: {{ include "countermatch.text" $value | toJson }}}
{{- end }}
{{- end }}
{{- end }}
