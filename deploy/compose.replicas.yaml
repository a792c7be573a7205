# Two replicas on one PostgreSQL, behind HAProxy, reachable from this machine only.
#
#   export POSTGRES_PASSWORD=...
#   docker compose -f deploy/compose.replicas.yaml up --build
#
# Before you publish a port more widely, put FAIRWAY_TOKEN_FILE and the FAIRWAY_TLS_* variables in
# place of FAIRWAY_ALLOW_ANONYMOUS, and set REPLICAS_USE_TLS=1 for HAProxy.
x-replica: &replica
  # Each gets an image under its own name, from the same layers.
  build: ..
  environment:
    FAIRWAY_STORE: postgresql://fairway@postgres/fairway
    PGPASSWORD: ${POSTGRES_PASSWORD:?choose a password for the database}
    FAIRWAY_ALLOW_ANONYMOUS: "true"
    # Longer than HAProxy takes to notice.
    FAIRWAY_DRAIN_DELAY: "1"
  depends_on:
    postgres:
      condition: service_healthy
  read_only: true
  cap_drop: [ALL]
  restart: unless-stopped

services:
  fairway-a:
    <<: *replica
    ports:
      - 127.0.0.1:8080:8080

  fairway-b:
    <<: *replica
    ports:
      - 127.0.0.1:8081:8080

  haproxy:
    image: haproxy:2.6
    volumes:
      - ./haproxy.cfg:/usr/local/etc/haproxy/haproxy.cfg:ro
    ports:
      - 127.0.0.1:50051:50051
    depends_on: [fairway-a, fairway-b]
    restart: unless-stopped

  postgres:
    image: postgres:15
    environment:
      POSTGRES_USER: fairway
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?choose a password for the database}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=fairway]
      interval: 2s
      retries: 30
    restart: unless-stopped

volumes:
  database:
