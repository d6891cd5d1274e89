# An advisory default, not a statement of law: no regulation was checked.
# 106, for teletypewriters, is left out: no URN is known for it.
version: 1
code: AU
name: Australia
numbers:
  - number: "000"
    types: [police, ambulance, fire]
    basis: practice
    source: Android 15 emergency number database
  - number: "112"
    types: [police, ambulance, fire]
    basis: practice
    source: Android 15 emergency number database
multiple_types: either
multiple_types_basis:
  basis: practice
  source: Android carrier profiles use both policies; no national rule was checked
urns:
  otherwise: accept
  basis: practice
  source: imssim's lenient default; what networks accept was not checked
