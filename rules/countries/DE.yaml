# An advisory default, not a statement of law: no regulation was checked.
# 110 is an emergency call only where the USIM or the network lists it.
version: 1
code: DE
name: Germany
numbers:
  - number: "112"
    types: [police, ambulance, fire]
    basis: practice
    source: Android 15 emergency number database
  - number: "110"
    types: [police]
    routing: ordinary
    basis: practice
    source: absent from the Android 15 emergency number database
multiple_types: either
multiple_types_basis:
  basis: practice
  source: Android carrier profiles use both policies; no national rule was checked
urns:
  otherwise: accept
  basis: practice
  source: imssim's lenient default; what networks accept was not checked
