apiVersion: v1
kind: Service
{{ include "streamrecog.metadata" (list . dict "") }}
  {{- with .Values.service.annotations }}
  annotations:
    {{- toYaml . | nindent 4 }}
  {{- end }}
spec:
  type: {{ .Values.service.type }}
  # A daemon with one output down still takes bits for the others, and its page says what is wrong.
  publishNotReadyAddresses: true
  selector:
    {{- include "streamrecog.selector" . | nindent 4 }}
  ports:
    {{- range include "streamrecog.ports" . | fromJsonArray }}
    - { name: {{ .name }}, port: {{ .port }}, targetPort: {{ .name }}, protocol: {{ .protocol }} }
    {{- end }}
