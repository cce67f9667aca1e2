{{- if .Values.dashboard.enabled }}
apiVersion: v1
kind: ConfigMap
{{ include "streamrecog.metadata" (list . .Values.dashboard.labels "-dashboard") }}
data:
  streamrecog.json: |
    {{- .Files.Get "files/dashboard.json" | trim | nindent 4 }}
{{- end }}
