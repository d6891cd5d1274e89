# An advisory default, not a statement of law: no regulation was checked.
version: 1
code: US
name: United States
numbers:
  - number: "911"
    types: [police, ambulance, fire]
    basis: practice
    source: Android 15 emergency number database
multiple_types: either
multiple_types_basis:
  basis: practice
  source: "Android carrier profiles: Verizon sends no type, and the default is to send one"
urns:
  otherwise: accept
  basis: practice
  source: imssim's lenient default; what networks accept was not checked
