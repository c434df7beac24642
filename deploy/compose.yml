# POSTGRES_PASSWORD=$(openssl rand -hex 24) docker compose -f deploy/compose.yml up --detach
# Keep that password, and any other setting, in deploy/.env.
name: proofmark

services:
  proofmark:
    build: ..
    restart: unless-stopped
    env_file:
      - path: .env
        required: false
    environment:
      DATABASE_URL: postgres://proofmark:${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD}@postgres/proofmark
    # Put a proxy with TLS in front.
    ports: ["127.0.0.1:3000:3000"]
    volumes: ["data:/data"]
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    stop_grace_period: 30s
    depends_on:
      postgres:
        condition: service_healthy

  postgres:
    image: postgres:18
    restart: unless-stopped
    environment:
      POSTGRES_USER: proofmark
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD}
    volumes: ["postgres:/var/lib/postgresql"]
    healthcheck:
      # Over TCP, as the server that sets up a new database listens only on its socket.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=proofmark]
      interval: 5s
      retries: 20

volumes:
  data:
  postgres:
