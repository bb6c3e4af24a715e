# Three servers behind HAProxy, open to this machine alone:
#
#   docker compose -f docker/compose.yaml up --build
#   cubicut reduce FILE... --server 127.0.0.1:50051

x-server: &server
  build:
    context: ..
    dockerfile: docker/Dockerfile
  environment:
    CUBICUT_ALLOW_PLAINTEXT: "true"
    CUBICUT_ALLOW_UNAUTHENTICATED: "true"
    CUBICUT_METRICS_LISTEN: 0.0.0.0:9464
  cpus: 2
  mem_limit: 4g
  read_only: true
  cap_drop: [ALL]
  restart: unless-stopped
  stop_grace_period: 60s

services:
  server1: *server
  server2: *server
  server3: *server

  balancer:
    image: haproxy:2.6
    depends_on:
      server1: {condition: service_healthy}
      server2: {condition: service_healthy}
      server3: {condition: service_healthy}
    environment:
      BIND: ":50051"
      NAMESERVER: 127.0.0.11:53  # Docker's own, inside the container.
      SERVER1: server1:50051
      SERVER2: server2:50051
      SERVER3: server3:50051
    ports:
      - 127.0.0.1:50051:50051
    volumes:
      - ./haproxy.cfg:/usr/local/etc/haproxy/haproxy.cfg:ro
    restart: unless-stopped
