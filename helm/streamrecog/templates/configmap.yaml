{{- include "streamrecog.refusals" . -}}
apiVersion: v1
kind: ConfigMap
{{ include "streamrecog.metadata" (list . dict "") }}
data:
  streamrecog.json: |
    {{- include "streamrecog.config" . | nindent 4 }}
