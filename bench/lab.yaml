# The load calls urn:service:sos, which no behaviour fits. The row "latency" calls the other two.
network:
  pcscf: ["127.0.0.1:0"]
  http: "127.0.0.1:0"
behaviours:
  - when: {method: INVITE, uri: "urn:service:sos.police"}
    do: {respond: 486}
  - when: {method: INVITE, uri: "urn:service:sos.fire"}
    do: {delay: 20ms, respond: 486}
