# A whole station on one machine: docker compose -f config/compose.yaml up --build
# Then Grafana is at http://localhost:3000, the live page at http://localhost:9464 and Prometheus at http://localhost:9090.
name: streamrecog

x-streamrecog: &streamrecog
  build: ..
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped
  depends_on: [kafka]

services:
  kafka:
    image: apache/kafka:4.0.0
    ports: ["127.0.0.1:9094:9094"] # for clients on this machine
    environment:
      KAFKA_NODE_ID: "1"
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_INTER_BROKER_LISTENER_NAME: INSIDE
      KAFKA_LISTENERS: INSIDE://:9092,CONTROLLER://:9093,OUTSIDE://:9094
      KAFKA_ADVERTISED_LISTENERS: INSIDE://kafka:9092,OUTSIDE://127.0.0.1:9094
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: INSIDE:PLAINTEXT,CONTROLLER:PLAINTEXT,OUTSIDE:PLAINTEXT
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: "1"
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: "0"
      KAFKA_LOG_RETENTION_HOURS: "6"

  # Stands in for a receiver: the demo's changing signal, copied to Kafka unread.
  transmitter:
    <<: *streamrecog
    command: [demo, --endless, --http, "off"]
    environment:
      STREAMRECOG_FORWARD_ONLY: "true"
      STREAMRECOG_OUTPUTS__RAW: kafka://kafka:9092/streamrecog.bits

  daemon:
    <<: *streamrecog
    command: [run]
    ports: ["127.0.0.1:9464:9464"]
    environment:
      STREAMRECOG_INPUT: kafka://kafka:9092/streamrecog.bits
      STREAMRECOG_OUTPUTS__EVENTS: kafka://kafka:9092/streamrecog.parameter-changes
      STREAMRECOG_OUTPUTS__DEINTERLEAVED: kafka://kafka:9092/streamrecog.deinterleaved
      STREAMRECOG_OUTPUTS__DECODED: kafka://kafka:9092/streamrecog.decoded

  prometheus:
    image: prom/prometheus:v3.5.0
    ports: ["127.0.0.1:9090:9090"]
    volumes:
      - ./compose/prometheus.yaml:/etc/prometheus/prometheus.yml:ro
      - ../helm/streamrecog/files/alerts.yaml:/etc/prometheus/alerts.yaml:ro

  grafana:
    image: grafana/grafana:12.1.0
    ports: ["127.0.0.1:3000:3000"]
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/dashboards/streamrecog.json
    volumes:
      - ./compose/grafana-datasource.yaml:/etc/grafana/provisioning/datasources/streamrecog.yaml:ro
      - ./compose/grafana-dashboards.yaml:/etc/grafana/provisioning/dashboards/streamrecog.yaml:ro
      - ../helm/streamrecog/files/dashboard.json:/etc/dashboards/streamrecog.json:ro
