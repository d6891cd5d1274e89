# The keys that example.lab.yaml leaves out.
version: 1
country: island.country.yaml
subscribers_file: keys.subscribers.yaml
network:
  plmn: 001-01
  equivalent_plmns: [001-02]
  pcscf: [localhost, "[::1]:5062"]
  ecscf: {address: "127.0.0.1:5070", external: true}
  psaps:
    - name: fire
      address: 127.0.0.1:5080
      services: urn:service:sos.fire
      cells: ["00101*"]
      area: {latitude: 51.5, longitude: -0.12, radius: 5000}
    - {}
  failover: 1500ms
  security: aka-ipsec
  algorithms: [hmac-sha-1-96/aes-cbc]
  qop: false
  giba: true
  preconditions: false
  media_ports: 20000-20999
  t1: 2s
  http: 0.0.0.0:9090
  http_token: file:token.txt
ue:
  identity: 310260000000002
  access: 5gs
  dial: {emergency: 000, undetected: 101}
  driver: {type: adb, serial: emulator-5554, root: "no", timeout: 1m}
  sim: true
  emergency_bearers: false
  limited_service: true
  location: true
  position: {latitude: 51.5, longitude: -0.12, radius: 50}
  capabilities: [ecall, giba]
  timers: {t1: 2s, emerg_request: 15s, emerg_reg: 10s, emerg_non3gpp: 5s, setup: 3s, tolerance: 500ms, registration: 1m}
limits: {calls: 100, ues: 50, connections: 10, call_length: 10m, history: 20}
behaviours:
  - when: {method: REGISTER, purpose: emergency, ue: "00101*", attempt: 1}
    do: {respond: 403, action: anonymous-emergencycall}
  - do: {respond: 420, xml: true}
  - do: {respond: 380, assert: "sip:other.example", omit: [body]}
  - at: psap
    when: {dialog: initial}
    do: {delay: 1s, respond: 486, reason: Busy, headers: {Warning: 399 lab "busy"}, body: busy, content_type: text/plain, reach_ue: true}
  - {at: ecscf, do: {stall: true}}
  - do: {disconnect: true}
  - {at: psap, do: {hang_up: 5s}}
  - {at: psap, do: {ring: forever}}
  - {at: psap, do: {respond: 200, msd: not-received}}
  - do: {treat_as_emergency: true}
  - do: {expires: 2m, min_expires: 1m, first_path: "sip:first.example;lr"}
  - do: {challenge: stale-sqn}
