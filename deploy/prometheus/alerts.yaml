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
