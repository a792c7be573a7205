# One server with its SQLite store in a volume, reachable from this machine only.
#
#   docker compose -f deploy/compose.yaml up --build
services:
  fairway:
    build: ..
    image: fairway
    command: [--allow-anonymous]
    ports:
      - 127.0.0.1:50051:50051
      - 127.0.0.1:8080:8080
    volumes:
      - state:/var/lib/fairway
    read_only: true
    cap_drop: [ALL]
    restart: unless-stopped

volumes:
  state:
