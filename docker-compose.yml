# PostgreSQL, the controller, an agent and a lab of software routers. Both secrets are yours to set,
# in the environment or in .env: see docs/install.md. The parts speak to each other in the clear, so
# ports are published on loopback only.

x-token: &token
  HYDRANT_TOKEN: ${HYDRANT_TOKEN:?set it to a secret, such as the output of openssl rand -hex 32}

x-often: &often
  interval: 5s
  timeout: 3s
  retries: 12

x-hydrant: &hydrant
  build: .
  user: hydrant
  read_only: true
  cap_drop: [ALL]
  restart: unless-stopped

services:
  database:
    image: postgres:15
    user: postgres
    command: [postgres]
    environment:
      POSTGRES_USER: hydrant
      POSTGRES_DB: hydrant
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it to a secret}
    volumes: ["database:/var/lib/postgresql/data"]
    restart: unless-stopped
    healthcheck:
      <<: *often
      test: pg_isready --quiet --host 127.0.0.1 --username hydrant

  controller:
    <<: *hydrant
    command: serve --topology examples/backbone.json --listen 0.0.0.0:8080
      --agent-listen 0.0.0.0:8081 --insecure
    environment:
      <<: *token
      HYDRANT_DATABASE: postgresql://hydrant@database/hydrant
      PGPASSWORD: ${POSTGRES_PASSWORD:?set it to a secret}
    ports: ["127.0.0.1:8080:8080"]
    depends_on:
      database: {condition: service_healthy}
    healthcheck:
      <<: *often
      test: curl --fail --silent http://127.0.0.1:8080/readyz

  lab:
    <<: *hydrant
    command: lab examples/backbone.json --listen 0.0.0.0:8082 --unsigned
    environment: *token
    ports: ["127.0.0.1:8082:8082"]
    healthcheck:
      <<: *often
      test: curl --fail --silent --oauth2-bearer "$$HYDRANT_TOKEN" http://127.0.0.1:8082/summary

  agent:
    <<: *hydrant
    command: agent --name lab-agent --controller controller:8081 --lab lab:8082 --unsigned
    environment: *token
    depends_on:
      controller: {condition: service_healthy}
      lab: {condition: service_healthy}
    # It opens no port of its own, and is well if the controller has it.
    healthcheck:
      <<: *often
      test: curl --fail --silent --oauth2-bearer "$$HYDRANT_TOKEN"
        http://controller:8080/api/v1/agents | grep --quiet lab-agent

volumes:
  database:
