# SIPp as a UE without a SIM. See README.md.
version: 1
network:
  pcscf: ["127.0.0.1:0"]
ue:
  sim: false
  driver: {type: exec, command: ["./drive.sh"]}
