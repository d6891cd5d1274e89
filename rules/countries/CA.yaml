# An advisory default, not a statement of law: no regulation was checked.
version: 1
code: CA
name: Canada
numbers:
  - number: "911"
    types: [police, ambulance, fire]
    basis: practice
    source: Android 15 emergency number database
  - number: "112"
    types: [police, ambulance, fire]
    basis: practice
    source: Android 15 emergency number database
multiple_types: generic
multiple_types_basis:
  basis: 3gpp
  source: change request to TS 24.229 L.2.2.6.1A
urns:
  accept:
    - urn:service:sos
  otherwise: generalise
  basis: 3gpp
  source: change request to TS 24.229 L.2.2.6.1A; dropping labels is imssim's choice
