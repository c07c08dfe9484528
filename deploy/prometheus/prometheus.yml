global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files:
  - alerts.yaml

scrape_configs:
  - job_name: sheetshop # the alerts and the dashboard expect this name
    static_configs:
      - targets: ["sheetshop:9464"]
