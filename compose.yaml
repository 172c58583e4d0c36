# docker compose up --build --scale worker=2
x-svdash: &svdash
  build: .
  init: true
  restart: unless-stopped
  environment:
    REDIS_URL: redis://redis:6379/0
  depends_on:
    redis:
      condition: service_healthy

services:
  web:
    <<: *svdash
    ports:
      - "8050:8050"

  worker:
    <<: *svdash
    command: ["svdash", "worker"]
    healthcheck:
      disable: true # a worker serves no page

  redis:
    image: redis:7-alpine
    restart: unless-stopped
    # Everything in it can be computed or sent again. Users' series all have an expiry, so any can be evicted.
    command: ["redis-server", "--save", "", "--maxmemory", "512mb", "--maxmemory-policy", "volatile-lru"]
    healthcheck:
      test: ["CMD", "redis-cli", "ping"]
      interval: 5s
