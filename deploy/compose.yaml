# A server, two workers, Redis and PostgreSQL on one machine. Keep the two secrets in deploy/.env:
#
#   printf 'PICKWISE_TOKEN=%s\nPOSTGRES_PASSWORD=%s\n' \
#     "$(openssl rand -hex 24)" "$(openssl rand -hex 24)" > deploy/.env
#   docker compose -f deploy/compose.yaml up --build
name: pickwise

x-pickwise: &pickwise
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  restart: unless-stopped
  depends_on:
    postgres:
      condition: service_healthy
    redis:
      condition: service_healthy

x-settings: &settings
  PICKWISE_DATABASE_URL: postgresql://pickwise:${POSTGRES_PASSWORD:?}@postgres:5432/pickwise
  PICKWISE_BROKER_URL: redis://redis:6379/0

services:
  server:
    <<: *pickwise
    command: [serve]
    environment:
      <<: *settings
      PICKWISE_TOKEN: ${PICKWISE_TOKEN:?}
      PICKWISE_ALLOWED_HOSTS: ${PICKWISE_ALLOWED_HOSTS:-}
      # A proxy on the host arrives from the gateway of the Compose network.
      PICKWISE_TRUSTED_PROXIES: 172.16.0.0/12,192.168.0.0/16
    ports:
      - 127.0.0.1:8000:8000
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/readyz')"]
      interval: 10s
      start_period: 3m

  worker:
    <<: *pickwise
    command: [worker, --concurrency, "1"]
    environment: *settings
    deploy:
      replicas: 2
      resources:
        limits:
          memory: 5G # above PICKWISE_COMPILE_MEMORY_LIMIT, so that a job fails with a reason

  # The broker needs no volume: waiting jobs are in the database.
  redis:
    image: redis:7-alpine
    command: [redis-server, --save, "", --appendonly, "no"]
    restart: unless-stopped
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 2s

  postgres:
    image: postgres:15-alpine
    restart: unless-stopped
    environment:
      POSTGRES_USER: pickwise
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, pickwise]
      interval: 2s
      start_period: 1m

volumes:
  database:
