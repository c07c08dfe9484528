# promtool test rules alerts_test.yaml: each alert is quiet on one series, and fires on another.
rule_files: [alerts.yaml]
tests:
  - input_series: [{series: 'up{job="sheetshop"}', values: 1x30}]
    interval: 1m
    alert_rule_test: [{alertname: SheetshopDown, eval_time: 20m}]
  - input_series: [{series: 'up{job="sheetshop"}', values: 0x30}]
    interval: 1m
    alert_rule_test:
      - alertname: SheetshopDown
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: No server answers Prometheus.
  - input_series: [{series: 'up{job="sheetshop", instance="a"}', values: 1x30}]
    interval: 1m
    alert_rule_test: [{alertname: SheetshopServerDown, eval_time: 20m}]
  - input_series: [{series: 'up{job="sheetshop", instance="a"}', values: 0x30}]
    interval: 1m
    alert_rule_test:
      - alertname: SheetshopServerDown
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: warning, instance: a}
            exp_annotations:
              summary: A server does not answer Prometheus.
  - input_series: [{series: 'sheetshop_store_up', values: 1x30}]
    interval: 1m
    alert_rule_test: [{alertname: SheetshopStoreFailing, eval_time: 20m}]
  - input_series: [{series: 'sheetshop_store_up', values: 0x30}]
    interval: 1m
    alert_rule_test:
      - alertname: SheetshopStoreFailing
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: The store is absent or full, so new runs are refused.
  - input_series: [{series: 'sheetshop_workers', values: 2x30}]
    interval: 1m
    alert_rule_test: [{alertname: SheetshopNoWorkers, eval_time: 20m}]
  - input_series: [{series: 'sheetshop_workers', values: 0x30}]
    interval: 1m
    alert_rule_test:
      - alertname: SheetshopNoWorkers
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: No worker is ready, so runs only wait.
  - input_series: [{series: 'sheetshop_queue_depth', values: 3x14 0 3x15}]
    interval: 1m
    alert_rule_test: [{alertname: SheetshopRunsWait, eval_time: 20m}]
  - input_series: [{series: 'sheetshop_queue_depth', values: 3x30}]
    interval: 1m
    alert_rule_test:
      - alertname: SheetshopRunsWait
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: The queue has not been empty for ten minutes. Add cores.
  - input_series: [{series: 'sheetshop_calls_total{code="RESOURCE_EXHAUSTED"}', values: 4x30}]
    interval: 1m
    alert_rule_test: [{alertname: SheetshopQueueFull, eval_time: 20m}]
  - input_series: [{series: 'sheetshop_calls_total{code="RESOURCE_EXHAUSTED"}', values: 0+1x30}]
    interval: 1m
    alert_rule_test:
      - alertname: SheetshopQueueFull
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: Runs are refused because a queue is full.
  - input_series: [{series: 'sheetshop_runs_total{state="failed"}', values: 1x30}]
    interval: 1m
    alert_rule_test: [{alertname: SheetshopRunsFail, eval_time: 20m}]
  - input_series: [{series: 'sheetshop_runs_total{state="failed"}', values: 0x15 1x15}]
    interval: 1m
    alert_rule_test:
      - alertname: SheetshopRunsFail
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: A run has failed. The log has its cause under run failed.
  - input_series: [{series: 'sheetshop_worker_deaths_total', values: 0x15 1x15}]
    interval: 1m
    alert_rule_test: [{alertname: SheetshopWorkersDie, eval_time: 20m}]
  - input_series: [{series: 'sheetshop_worker_deaths_total', values: 0+1x30}]
    interval: 1m
    alert_rule_test:
      - alertname: SheetshopWorkersDie
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: Workers keep dying. They may be short of memory.
  - input_series: [{series: 'sheetshop_calls_total{code="INTERNAL"}', values: 0x30}]
    interval: 1m
    alert_rule_test: [{alertname: SheetshopInternalErrors, eval_time: 20m}]
  - input_series: [{series: 'sheetshop_calls_total{code="INTERNAL"}', values: 0x15 1x15}]
    interval: 1m
    alert_rule_test:
      - alertname: SheetshopInternalErrors
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: A call has failed inside a server. The log has its cause under call failed.
  - input_series: [{series: 'sheetshop_oldest_queued_seconds', values: 10x30}]
    interval: 1m
    alert_rule_test: [{alertname: SheetshopRunWaitsLong, eval_time: 20m}]
  - input_series: [{series: 'sheetshop_oldest_queued_seconds', values: 2000x30}]
    interval: 1m
    alert_rule_test:
      - alertname: SheetshopRunWaitsLong
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: A run has waited for over half an hour.
  - input_series:
      - {series: 'sheetshop_call_duration_seconds_bucket{method="GetSchedule", le="1.0"}', values: 0+10x30}
      - {series: 'sheetshop_call_duration_seconds_bucket{method="GetSchedule", le="5.0"}', values: 0+10x30}
      - {series: 'sheetshop_call_duration_seconds_bucket{method="GetSchedule", le="+Inf"}', values: 0+10x30}
    interval: 1m
    alert_rule_test: [{alertname: SheetshopCallsSlow, eval_time: 20m}]
  - input_series:
      - {series: 'sheetshop_call_duration_seconds_bucket{method="GetSchedule", le="1.0"}', values: 0x30}
      - {series: 'sheetshop_call_duration_seconds_bucket{method="GetSchedule", le="5.0"}', values: 0+10x30}
      - {series: 'sheetshop_call_duration_seconds_bucket{method="GetSchedule", le="+Inf"}', values: 0+10x30}
    interval: 1m
    alert_rule_test:
      - alertname: SheetshopCallsSlow
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: Reading a schedule takes over a second. The store or the server is overloaded.
  - input_series: [{series: 'sheetshop_worker_memory_bytes', values: 200000000x30}]
    interval: 1m
    alert_rule_test: [{alertname: SheetshopWorkerMemory, eval_time: 20m}]
  - input_series: [{series: 'sheetshop_worker_memory_bytes', values: 3000000000x30}]
    interval: 1m
    alert_rule_test:
      - alertname: SheetshopWorkerMemory
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: A worker holds over 2 GB.
  - input_series: [{series: 'sheetshop_store_bytes', values: 1000000x30}]
    interval: 1m
    alert_rule_test: [{alertname: SheetshopStoreLarge, eval_time: 20m}]
  - input_series: [{series: 'sheetshop_store_bytes', values: 60000000000x30}]
    interval: 1m
    alert_rule_test:
      - alertname: SheetshopStoreLarge
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: The store has passed 50 GB. Check its disk, or keep runs for fewer days.
  - input_series: [{series: 'sheetshop_certificate_seconds_left', values: 9000000x30}]
    interval: 1m
    alert_rule_test: [{alertname: SheetshopCertificateExpires, eval_time: 20m}]
  - input_series: [{series: 'sheetshop_certificate_seconds_left', values: 86400x30}]
    interval: 1m
    alert_rule_test:
      - alertname: SheetshopCertificateExpires
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: A server certificate has less than 14 days left.
