# AFC on PostgreSQL and Redis. It starts only with two secrets of your own in .env: see docs/operations.md.
name: afc

x-afc: &afc
  build: .
  init: true
  volumes: ["data:/data"]
  environment:
    AFC_SECRET_KEY: ${AFC_SECRET_KEY:?Set AFC_SECRET_KEY in .env to 50 or more random characters}
    DATABASE_URL: postgres://afc:${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env to random letters and digits}@postgres:5432/afc
    REDIS_URL: redis://redis:6379/0
    AFC_BASE_URL: ${AFC_BASE_URL:-http://127.0.0.1:8000}
    AFC_ALLOWED_HOSTS: ${AFC_ALLOWED_HOSTS:-}
    AFC_PROXIES: ${AFC_PROXIES:-}
    AFC_TIME_ZONE: ${AFC_TIME_ZONE:-}
    AFC_TILE_URL: ${AFC_TILE_URL:-}
    AFC_TILE_CREDIT: ${AFC_TILE_CREDIT:-}
    AFC_MAIL_FROM: ${AFC_MAIL_FROM:-}
    EMAIL_URL: ${EMAIL_URL:-}
    AFC_HSTS_SECONDS: ${AFC_HSTS_SECONDS:-}
    AFC_LOG_LEVEL: ${AFC_LOG_LEVEL:-}
    AFC_JOB_SECONDS: ${AFC_JOB_SECONDS:-}
    AFC_LOST_SECONDS: ${AFC_LOST_SECONDS:-}
    AFC_QUIET_SECONDS: ${AFC_QUIET_SECONDS:-}
    AFC_REQUESTS_A_MINUTE: ${AFC_REQUESTS_A_MINUTE:-}
    AFC_WEBHOOK_NETWORKS: ${AFC_WEBHOOK_NETWORKS:-}
    AFC_API_RATE: ${AFC_API_RATE:-}
    AFC_OIDC_ISSUER: ${AFC_OIDC_ISSUER:-}
    AFC_OIDC_CLIENT_ID: ${AFC_OIDC_CLIENT_ID:-}
    AFC_OIDC_CLIENT_SECRET: ${AFC_OIDC_CLIENT_SECRET:-}
    AFC_OIDC_NAME: ${AFC_OIDC_NAME:-}
    AFC_OIDC_ADMITS: ${AFC_OIDC_ADMITS:-}
    AFC_OIDC_TRUST_EMAIL: ${AFC_OIDC_TRUST_EMAIL:-}
    AFC_PASSWORDS: ${AFC_PASSWORDS:-}
    AFC_METRICS_TOKEN: ${AFC_METRICS_TOKEN:-}

x-after-migrating: &after-migrating
  migrate: {condition: service_completed_successfully}
  redis: {condition: service_healthy}

services:
  postgres:
    image: postgres:15
    restart: unless-stopped
    volumes: ["postgres:/var/lib/postgresql/data"]
    environment:
      POSTGRES_USER: afc
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env to random letters and digits}
    healthcheck:
      # Over TCP, as the server that the image starts for its first set-up listens only on a socket.
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--port", "5432", "--username", "afc"]
      interval: 5s
      retries: 20

  redis:
    image: redis:7
    restart: unless-stopped
    # It only wakes the workers, and the sweeper sends again whatever it loses.
    command: ["redis-server", "--save", "", "--appendonly", "no"]
    healthcheck:
      test: ["CMD", "redis-cli", "-p", "6379", "ping"]
      interval: 5s
      retries: 20

  migrate:
    <<: *afc
    command: ["afc", "migrate"]
    depends_on:
      postgres: {condition: service_healthy}

  web:
    <<: *afc
    restart: unless-stopped
    command: ["gunicorn", "afc.wsgi", "--bind", "0.0.0.0:8000", "--workers", "2", "--threads", "4"]
    ports: ["127.0.0.1:8000:8000"] # for the proxy that ends TLS
    depends_on: *after-migrating
    healthcheck:
      test: ["CMD", "python", "-c", "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz', timeout=5)"]
      interval: 15s
      timeout: 10s
      start_period: 30s

  worker:
    <<: *afc
    restart: unless-stopped
    command: ["afc", "worker"]
    stop_grace_period: 1m # to finish the jobs in hand; any that are cut off run again
    depends_on: *after-migrating
    healthcheck:
      test: ["CMD-SHELL", "celery -A afc inspect ping --destination celery@$$HOSTNAME --timeout 5"]
      interval: 1m
      timeout: 30s
      start_period: 30s

volumes:
  data:
  postgres:
