# The core on Docker Swarm. See docs/guides/docker.md.
#
#   docker stack deploy -c compose/stack.yaml epclab
#   docker service scale epclab_mme=3 epclab_sgw=2 epclab_loadgen=2
#
# It publishes no port, because a swarm would open it on every address of every machine.
version: "3.8"

x-environment: &environment
  EPCLAB_TOKEN: ${EPCLAB_TOKEN:?set it to a secret of your own}

x-node: &node
  image: ${EPCLAB_IMAGE:-epclab:local}
  environment: *environment
  networks: [core]
  read_only: true
  stop_grace_period: 3s
  # A name then stands for its containers' own addresses. A virtual IP would hide those of a scaled service.
  deploy: { endpoint_mode: dnsrr }

services:
  mme:
    <<: *node
    command: node mme

  hss:
    <<: *node
    command: node hss --data /data
    volumes: ["subscribers:/data"]
    deploy:
      endpoint_mode: dnsrr
      # A volume does not follow its container to another machine.
      placement: { constraints: ["${EPCLAB_HSS_PLACEMENT:-node.role==manager}"] }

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

  scef:
    <<: *node
    command: node scef
    environment:
      <<: *environment
      EPCLAB_NOTIFY_TO: ${EPCLAB_NOTIFY_TO:-}

  # A run gives each of these a part of its cells.
  loadgen:
    <<: *node
    command: node loadgen

  mtc-server:
    <<: *node
    command: node mtc-server
    environment:
      <<: *environment
      EPCLAB_MEMBERS: mme:9400,hss:9400,sgw:9400,pgw:9400,pcrf:9400,mtc-iwf:9400,mtc-server:9400,scef:9400,loadgen:9400

networks:
  core:
    driver: overlay
    attachable: true

volumes:
  subscribers:
