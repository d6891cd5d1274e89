# An advisory default, not a statement of law: no regulation was checked.
version: 1
code: SE
name: Sweden
numbers:
  - number: "112"
    types: [police, ambulance, fire]
    basis: practice
    source: Android 15 emergency number database
multiple_types: generic
multiple_types_basis:
  basis: practice
  source: Android carrier profiles for Swedish operators
urns:
  accept:
    - urn:service:sos
  otherwise: generalise
  basis: practice
  source: Android carrier profiles for Swedish operators; dropping labels is imssim's choice
