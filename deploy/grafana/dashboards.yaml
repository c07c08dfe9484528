apiVersion: 1
providers:
  - name: sheetshop
    type: file
    options:
      path: /etc/grafana/dashboards
