"""What an operator sees: logs, metrics, and the endpoint that serves metrics and probes."""
