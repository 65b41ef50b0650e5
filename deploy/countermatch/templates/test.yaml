{{- $resources := dict "requests" (dict "cpu" "50m" "memory" "512Mi") "limits" (dict "memory" "512Mi") }}
{{- $pod := list . "test" (dict "image" "cli" "resources" $resources) }}
apiVersion: v1
kind: Pod
metadata:
  name: {{ .Release.Name }}-test
  labels: {{ include "countermatch.podLabels" $pod }}
  annotations: {{ merge (dict "helm.sh/hook" "test" "helm.sh/hook-delete-policy" "before-hook-creation") .Values.pod.annotations | toJson }}
spec:
  {{- include "countermatch.podSpec" $pod | nindent 2 }}
  restartPolicy: Never
  containers:
    - name: test
      {{- include "countermatch.container" $pod | nindent 6 }}
      workingDir: /tmp
      env:
        - {name: COUNTERMATCH_GATEWAY, value: "http://{{ .Release.Name }}-gateway:8080"}
        - name: COUNTERMATCH_TOKEN
          valueFrom: {secretKeyRef: {name: {{ .Release.Name | quote }}, key: admin-token}}
      command:
        - bash
        - -euc
        - |
          countermatch() { java -XX:TieredStopAtLevel=1 -jar /app/countermatch.jar "$@"; }
          { echo "id: helm-test"; countermatch simulate; } >study.yaml
          countermatch simulate 5000 >cohort.csv
          countermatch create study.yaml
          countermatch push helm-test subjects cohort.csv
          countermatch push helm-test measurements cohort.csv
          countermatch estimates helm-test >live.txt
          countermatch analyse study.yaml cohort.csv >offline.txt
          cat live.txt
          cmp live.txt offline.txt
          echo "The services gave the estimate that the offline command gives."
