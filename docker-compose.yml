# Neo4j with Browser at http://localhost:7474, and an optional job that keeps an index fresh.
#
#   export NEO4J_PASSWORD=...             # at least 8 characters
#   docker compose up -d                  # then: export NEO4J_URI=bolt://localhost:7687
#   docker compose --profile refresh up -d
#
# Not tested: see docs/operations.md.
services:
  neo4j:
    image: neo4j:2026.08.1-community
    # The image's own NEO4J_AUTH cannot hold a password with a slash. Only the first start sets the password.
    command: [sh, -c, 'neo4j-admin dbms set-initial-password -- "$$INITIAL_PASSWORD" && exec neo4j console']
    environment:
      INITIAL_PASSWORD: ${NEO4J_PASSWORD:?set NEO4J_PASSWORD}
      NEO4J_dbms_usage__report_enabled: "false"
      NEO4J_dbms_fleet__manager_enabled: "false"
      NEO4J_server_fleet__discovery_enabled: "false"
      NEO4J_client_allow__telemetry: "false"
    ports:
      - 127.0.0.1:7474:7474
      - 127.0.0.1:7687:7687
    volumes:
      - data:/data
    healthcheck:
      test: wget --quiet --spider http://localhost:7474
      interval: 5s
      retries: 30

  refresh:
    profiles: [refresh]
    image: python:3.12-slim
    depends_on:
      neo4j:
        condition: service_healthy
    environment:
      NEO4J_URI: bolt://neo4j:7687
      NEO4J_PASSWORD: ${NEO4J_PASSWORD:?set NEO4J_PASSWORD}
      RICS_GRAPH: ${RICS_GRAPH:-default}
    volumes:
      - .:/source:ro
    command: sh -c 'pip install --quiet /source && while true; do rics index --if-stale; sleep 3600; done'
    restart: unless-stopped

volumes:
  data:
