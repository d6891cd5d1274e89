# An advisory default, not a statement of law: no regulation was checked.
# 101, 102, 103 and 108 are left out: Android decides their routing at call time.
version: 1
code: IN
name: India
numbers:
  - number: "112"
    types: [police, ambulance, fire]
    basis: practice
    source: Android 15 emergency number database
  - number: "100"
    types: [police, ambulance, fire]
    routing: ordinary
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
