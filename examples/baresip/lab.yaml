# baresip as the UE. See README.md.
version: 1
network:
  pcscf: ["127.0.0.1:0"]
  security: digest
subscribers:
  - username: baresip # as in drive.py
    password: secret
ue:
  transport: udp
  location: false
  timers: {t1: 500ms}
  driver: {type: exec, command: ["./drive.py"]}
patience: {respond: 3s, quiet: 2s} # a softphone reacts at once or never
