# The core under a gentle load, Prometheus and Grafana, on one machine. See docs/guides/docker.md.
#
#   docker compose up -d                                   then open http://127.0.0.1:3000
#   docker compose run --rm epclab run periodic-reports

x-environment: &environment
  # Not a secret by default: only this machine reaches the nodes.
  EPCLAB_TOKEN: ${EPCLAB_TOKEN:-epclab}
  # Mechanisms of your own, among the files: see docs/guides/own-mechanism.md.
  EPCLAB_PLUGIN: ${EPCLAB_PLUGIN:-}

x-image: &image
  image: ${EPCLAB_IMAGE:-epclab:local}
  pull_policy: never
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-files: &files ${EPCLAB_FILES:-.}:/files:ro

x-node: &node
  <<: *image
  environment: *environment
  volumes: [*files]
  restart: on-failure
  stop_grace_period: 3s

services:
  # Builds the image that the others share.
  mme:
    <<: *node
    command: node mme
    build: &build
      context: .
      dockerfile: compose/Dockerfile
      args:
        NODE_IMAGE: ${EPCLAB_NODE_IMAGE:-node:24.22.3-bookworm-slim}
        EPCLAB_COMMIT: ${EPCLAB_COMMIT:-}
    pull_policy: build

  hss:
    <<: *node
    command: node hss --data /data
    volumes: [*files, "subscribers:/data"]

  sgw:
    <<: *node
    command: node sgw

  pgw:
    <<: *node
    command: node pgw

  pcrf:
    <<: *node
    command: node pcrf

  mtc-iwf:
    <<: *node
    command: node mtc-iwf

  # T8 is on its second port. To be notified on this machine, set EPCLAB_NOTIFY_TO=host.docker.internal.
  scef:
    <<: *node
    command: node scef
    environment:
      <<: *environment
      EPCLAB_NOTIFY_TO: ${EPCLAB_NOTIFY_TO:-}
    extra_hosts: ["host.docker.internal:host-gateway"]
    ports: ["127.0.0.1:${EPCLAB_T8_PORT:-9401}:9401"]

  # A run asks this node who the others are.
  mtc-server:
    <<: *node
    command: node mtc-server
    environment:
      <<: *environment
      EPCLAB_MEMBERS: mme:9400,hss:9400,sgw:9400,pgw:9400,pcrf:9400,mtc-iwf:9400,mtc-server:9400,scef:9400
    ports: ["127.0.0.1:${EPCLAB_API_PORT:-9400}:9400"]

  # Gives the dashboards something to show. It ends when another run wants the cluster.
  demo:
    <<: *node
    command: demo --cluster http://mtc-server:9400
    healthcheck: { disable: true }
    depends_on: [mme]

  # The command line, inside the core's network. The profile keeps it out of `up`.
  epclab:
    <<: *image
    profiles: [tools]
    environment:
      <<: *environment
      EPCLAB_CLUSTER: http://mtc-server:9400
    healthcheck: { disable: true }
    tmpfs: [/tmp]
    volumes: ["${EPCLAB_FILES:-.}:/files"]

  prometheus: &prometheus
    image: ${EPCLAB_PROMETHEUS_IMAGE:-prom/prometheus:v3.5.0}
    command: ["--config.file=/etc/prometheus/prometheus.yaml", "--storage.tsdb.path=/prometheus"]
    volumes: ["./compose/prometheus:/etc/prometheus:ro", "metrics:/prometheus"]
    ports: ["127.0.0.1:${EPCLAB_PROMETHEUS_PORT:-9090}:9090"]
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:9090/-/ready"]
      interval: 10s
    restart: on-failure
    stop_grace_period: 3s

  grafana: &grafana
    image: ${EPCLAB_GRAFANA_IMAGE:-grafana/grafana:12.3.1}
    environment: &grafana-environment
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_AUTH_ANONYMOUS_ORG_ROLE: Viewer
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/overview.json
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_ANALYTICS_CHECK_FOR_UPDATES: "false"
      GF_PLUGINS_PREINSTALL_DISABLED: "true"
    volumes:
      - ./grafana/provisioning/datasources:/etc/grafana/provisioning/datasources:ro
      - ./grafana/provisioning/dashboards:/etc/grafana/provisioning/dashboards:ro
      - ./grafana/dashboards:/etc/grafana/dashboards:ro
    ports: ["127.0.0.1:${EPCLAB_GRAFANA_PORT:-3000}:3000"]
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:3000/api/health"]
      interval: 10s
      start_period: 60s
    restart: on-failure
    stop_grace_period: 3s

  # A core for real eNBs, with dashboards of its own: see docs/guides/real-enb.md. No NAT may lie before S1, so these three
  # use the host's network.
  serve:
    <<: *node
    profiles: [serve]
    build: *build
    pull_policy: build
    command: serve --data /data --http-host 127.0.0.1 ${EPCLAB_SERVE:---subscribers user_db.csv --tun epc0}
    network_mode: host
    # For the TUN, and for a file of keys that only its owner may read.
    user: root
    cap_add: [NET_ADMIN, DAC_OVERRIDE]
    devices: [/dev/net/tun]
    environment:
      EPCLAB_PLUGIN: ${EPCLAB_PLUGIN:-}
      EPCLAB_PORT: "9410"
    volumes: [*files, "served:/data"]

  serve-prometheus:
    <<: *prometheus
    profiles: [serve]
    command: ["--config.file=/etc/prometheus/serve.yaml", "--web.listen-address=127.0.0.2:9090"]
    volumes: ["./compose/prometheus:/etc/prometheus:ro"]
    network_mode: host
    ports: []
    healthcheck: { disable: true }

  serve-grafana:
    <<: *grafana
    profiles: [serve]
    environment:
      <<: *grafana-environment
      GF_SERVER_HTTP_ADDR: 127.0.0.1
      GF_SERVER_HTTP_PORT: "3001"
    network_mode: host
    extra_hosts: ["prometheus:127.0.0.2"]
    ports: []
    healthcheck: { disable: true }
    depends_on: [serve, serve-prometheus]

volumes:
  served:
  subscribers:
  metrics:
