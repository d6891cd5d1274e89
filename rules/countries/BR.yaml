# An advisory default, not a statement of law: no regulation was checked.
version: 1
code: BR
name: Brazil
numbers:
  - number: "190"
    types: [police]
    basis: practice
    source: Android 15 emergency number database
  - number: "192"
    types: [ambulance]
    routing: ordinary
    basis: practice
    source: Android 15 emergency number database
  - number: "193"
    types: [fire]
    routing: ordinary
    basis: practice
    source: Android 15 emergency number database
  - number: "185"
    types: [marine]
    routing: ordinary
    basis: practice
    source: Android 15 emergency number database
multiple_types: any-one
multiple_types_basis:
  basis: practice
  source: the default of the Android IMS stack; no national rule was checked
urns:
  otherwise: accept
  basis: practice
  source: imssim's lenient default; what networks accept was not checked
