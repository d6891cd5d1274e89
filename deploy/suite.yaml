# The services "suite" and "ue" both read this file. Its timers are short because
# the UE is the reference UE, which takes them from here.
version: 1
network:
  pcscf: ["198.51.100.10:5060", "198.51.100.10:5070"]
  security: aka-ipsec
  failover: 400ms
  t1: 100ms
subscribers:
  - imsi: "001010123456789"
    msisdn: "+15555550123"
    # These are public and guard nothing.
    password: reference-ue-password
    k: 000102030405060708090a0b0c0d0e0f
    opc: 101112131415161718191a1b1c1d1e1f
patience: {respond: 3s, quiet: 300ms, settle: 100ms}
ue:
  driver: {type: http, url: "http://198.51.100.11:8081"}
  capabilities: [ecall, giba, location-discovery, wlan-numbers, aka-v2]
  position: {latitude: 51.5007, longitude: -0.1246, radius: 100}
  timers:
    t1: 100ms
    emerg_request: 1200ms
    emerg_reg: 1200ms
    emerg_non3gpp: 400ms
    setup: 20ms
    tolerance: 350ms
    registration: 2s
