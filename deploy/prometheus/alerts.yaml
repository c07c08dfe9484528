# Each rule ends in one comparison: the tests ask a real Prometheus for what comes before it.
groups:
  - name: sheetshop
    rules:
      - alert: SheetshopDown
        expr: (max(up{job="sheetshop"}) or vector(0)) < 1
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: No server answers Prometheus.
      - alert: SheetshopServerDown
        expr: min by (instance) (up{job="sheetshop"}) < 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: A server does not answer Prometheus.
      - alert: SheetshopStoreFailing
        expr: min(sheetshop_store_up) < 1
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: The store is absent or full, so new runs are refused.
      - alert: SheetshopNoWorkers
        expr: sum(sheetshop_workers) < 1
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: No worker is ready, so runs only wait.
      - alert: SheetshopRunsWait
        expr: max(min_over_time(sheetshop_queue_depth[10m])) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: The queue has not been empty for ten minutes. Add cores.
      - alert: SheetshopQueueFull
        expr: sum(increase(sheetshop_calls_total{code="RESOURCE_EXHAUSTED"}[10m])) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: Runs are refused because a queue is full.
      - alert: SheetshopRunsFail
        expr: sum(increase(sheetshop_runs_total{state="failed"}[15m])) > 0
        labels: {severity: warning}
        annotations:
          summary: A run has failed. The log has its cause under run failed.
      - alert: SheetshopWorkersDie
        expr: sum(increase(sheetshop_worker_deaths_total[15m])) > 2
        labels: {severity: warning}
        annotations:
          summary: Workers keep dying. They may be short of memory.
      - alert: SheetshopInternalErrors
        expr: sum(increase(sheetshop_calls_total{code="INTERNAL"}[15m])) > 0
        labels: {severity: warning}
        annotations:
          summary: A call has failed inside a server. The log has its cause under call failed.
      - alert: SheetshopRunWaitsLong
        expr: max(sheetshop_oldest_queued_seconds) > 1800
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: A run has waited for over half an hour.
      - alert: SheetshopCallsSlow
        expr: histogram_quantile(0.99, sum by (le) (rate(sheetshop_call_duration_seconds_bucket{method="GetSchedule"}[10m]))) > 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: Reading a schedule takes over a second. The store or the server is overloaded.
      - alert: SheetshopWorkerMemory
        expr: max(sheetshop_worker_memory_bytes) > 2000000000
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: A worker holds over 2 GB.
      - alert: SheetshopStoreLarge
        expr: max(sheetshop_store_bytes) > 50000000000
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: The store has passed 50 GB. Check its disk, or keep runs for fewer days.
      - alert: SheetshopCertificateExpires
        expr: min(sheetshop_certificate_seconds_left) < 1209600
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: A server certificate has less than 14 days left.
