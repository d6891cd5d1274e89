# Every service of the profile "roles" reads this file, and plays the part that --role names.
version: 1
network:
  pcscf: ["198.51.100.20:5060"]
  ecscf: {address: "198.51.100.30:5060"}
  psaps:
    - {name: psap-1, address: "198.51.100.41:5060"}
    - {name: psap-2, address: "198.51.100.42:5060"}
  failover: 1s
  http: "0.0.0.0:8080"
  http_token: env:IMSSIM_TOKEN
