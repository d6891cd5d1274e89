# Run `make image` first. docs/containers.md explains both set-ups.
#
#   IMSSIM_NET    the first three octets of the network; the lab files must agree
#   IMSSIM_LABS   the folder with the lab files
#   IMSSIM_TOKEN  guards the API and the metrics of the profile "roles"
#   UE_ARGS       more flags for the reference UE, such as --defect no-ack

x-plain: &plain
  image: imssim
  build: .
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  volumes:
    - ${IMSSIM_LABS:-./deploy}:/lab:ro

# unroot uses SETUID and SETGID to leave root. imssim keeps the other two.
x-ipsec: &ipsec
  <<: *plain
  user: "0"
  entrypoint: [/unroot, /imssim]
  cap_add: [NET_ADMIN, NET_RAW, SETUID, SETGID]
  devices: [/dev/net/tun]

x-often: &often {interval: 2s, timeout: 5s, retries: 15}

x-role: &role
  <<: *plain
  profiles: [roles]
  environment: [IMSSIM_TOKEN]
  healthcheck:
    <<: *often
    test: [CMD, /imssim, serve, --health]

services:
  suite:
    <<: *ipsec
    command: run -c /lab/suite.yaml
    volumes:
      - ${IMSSIM_LABS:-./deploy}:/lab:ro
      - results:/results
    depends_on: {ue: {condition: service_healthy}}
    networks: {lab: {ipv4_address: "${IMSSIM_NET:-198.51.100}.10"}}

  ue:
    <<: *ipsec
    command: ue -c /lab/suite.yaml --listen 0.0.0.0:8081 ${UE_ARGS:-}
    healthcheck:
      <<: *often
      test: [CMD, /unroot, /imssim, ue, --health]
    networks: {lab: {ipv4_address: "${IMSSIM_NET:-198.51.100}.11"}}

  pcscf:
    <<: *role
    command: serve -c /lab/roles.yaml --role pcscf
    depends_on: {ecscf: {condition: service_healthy}}
    networks: {lab: {ipv4_address: "${IMSSIM_NET:-198.51.100}.20"}}

  ecscf:
    <<: *role
    command: serve -c /lab/roles.yaml --role ecscf
    depends_on: {psap-1: {condition: service_healthy}, psap-2: {condition: service_healthy}}
    networks: {lab: {ipv4_address: "${IMSSIM_NET:-198.51.100}.30"}}

  psap-1:
    <<: *role
    command: serve -c /lab/roles.yaml --role psap:psap-1
    networks: {lab: {ipv4_address: "${IMSSIM_NET:-198.51.100}.41"}}

  psap-2:
    <<: *role
    command: serve -c /lab/roles.yaml --role psap:psap-2
    networks: {lab: {ipv4_address: "${IMSSIM_NET:-198.51.100}.42"}}

  # One call to the profile "roles": docker compose run --rm caller
  caller:
    <<: *plain
    profiles: [caller]
    command: ue -c /lab/caller.yaml --dial 112
    networks: {lab: {ipv4_address: "${IMSSIM_NET:-198.51.100}.50"}}

networks:
  lab:
    internal: true
    ipam:
      config:
        - subnet: ${IMSSIM_NET:-198.51.100}.0/24
          gateway: ${IMSSIM_NET:-198.51.100}.1

volumes:
  results:
