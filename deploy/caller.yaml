# The handset that calls the profile "roles". It knows only its P-CSCF.
version: 1
network:
  pcscf: ["198.51.100.20:5060"]
ue:
  timers: {t1: 500ms, emerg_request: 10s} # long enough to outwait a failover
