# A department's server. docs/operating.md says what goes in .env.

x-testbank: &testbank
  build: .
  restart: unless-stopped
  environment:
    DATABASE_URL: postgres://testbank@postgres/testbank
    PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    REDIS_URL: redis://redis:6379/0
    TESTBANK_SECRET_KEY: ${TESTBANK_SECRET_KEY:?Set TESTBANK_SECRET_KEY in .env}
    TESTBANK_HOSTS: ${TESTBANK_HOSTS:-}
    TESTBANK_TIME_ZONE: ${TESTBANK_TIME_ZONE:-UTC}
  volumes:
    - data:/data
  depends_on:
    migrate:
      condition: service_completed_successfully
    redis:
      condition: service_healthy

services:
  migrate:
    <<: *testbank
    command: testbank migrate --noinput
    restart: "no"
    depends_on:
      postgres:
        condition: service_healthy

  web:
    <<: *testbank
    ports:
      - 127.0.0.1:8000:8000
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz')"]
      interval: 30s

  worker:
    <<: *testbank
    command: testbank worker

  scheduler:
    <<: *testbank
    command: testbank scheduler

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: testbank
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=testbank]
      interval: 5s
      retries: 20

  # Keeps nothing on disk: the scheduler sends lost messages again.
  redis:
    image: redis:7
    command: [redis-server, --save, ""]
    restart: unless-stopped
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

volumes:
  data:
  postgres:
