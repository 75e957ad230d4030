# Foyer on PostgreSQL, for a TLS proxy on this host. Settings come from .env: see docs/guides/production.md#docker
services:
  foyer:
    build: .
    restart: unless-stopped
    # Requests and mails under way get up to twenty seconds.
    stop_grace_period: 30s
    # Docker's default driver keeps the log until the disk is full. This one rotates it.
    logging:
      driver: local
    env_file: .env
    environment:
      HOST: 0.0.0.0
      PORT: 3000
      DATABASE_URL: postgres://foyer:${POSTGRES_PASSWORD:?set it in .env}@postgres/foyer
    ports:
      - 127.0.0.1:3000:3000
    volumes:
      - ./clients.json:/app/clients.json:ro
    depends_on:
      postgres:
        condition: service_healthy

  postgres:
    image: postgres:17
    restart: unless-stopped
    # For its last checkpoint.
    stop_grace_period: 60s
    logging:
      driver: local
    environment:
      POSTGRES_USER: foyer
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: pg_isready --host 127.0.0.1 --username foyer
      interval: 2s
      retries: 30

volumes:
  postgres:
