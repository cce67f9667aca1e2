apiVersion: 1
providers:
  - name: streamrecog
    type: file
    options:
      path: /etc/dashboards
