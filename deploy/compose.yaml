# sheetshop with PostgreSQL, Prometheus and Grafana, published on loopback only. docs/operator/deployment.md has the steps.
name: sheetshop

services:
  sheetshop:
    image: sheetshop:0.1.0
    build:
      context: ..
      dockerfile: deploy/Dockerfile
    environment:
      SHEETSHOP_STORE: postgresql://sheetshop@postgres/sheetshop
      PGPASSWORD: ${POSTGRES_PASSWORD:?set it in deploy/.env}
      SHEETSHOP_API_KEYS: /etc/sheetshop/api-keys
      SHEETSHOP_HTTP_PORT: "8080"
    ports:
      - 127.0.0.1:50051:50051
      - 127.0.0.1:8080:8080
    volumes:
      - keys:/etc/sheetshop
    init: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    stop_grace_period: 45s # the drain, and the time to hand the other runs back
    restart: unless-stopped
    depends_on:
      postgres:
        condition: service_healthy

  postgres:
    image: postgres:16
    environment:
      POSTGRES_USER: sheetshop
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in deploy/.env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, sheetshop]
      interval: 5s
    restart: unless-stopped

  prometheus:
    image: prom/prometheus:v2.53.0
    ports:
      - 127.0.0.1:9090:9090
    volumes:
      - ./prometheus:/etc/prometheus:ro
      - prometheus:/prometheus
    restart: unless-stopped

  grafana:
    image: grafana/grafana:11.1.0
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?set it in deploy/.env}
    ports:
      - 127.0.0.1:3000:3000
    volumes:
      - ./grafana/datasources.yaml:/etc/grafana/provisioning/datasources/sheetshop.yaml:ro
      - ./grafana/dashboards.yaml:/etc/grafana/provisioning/dashboards/sheetshop.yaml:ro
      - ./grafana/sheetshop.json:/etc/grafana/dashboards/sheetshop.json:ro
      - grafana:/var/lib/grafana
    restart: unless-stopped

volumes:
  keys:
  postgres:
  prometheus:
  grafana:
