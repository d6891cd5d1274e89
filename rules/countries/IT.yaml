# An advisory default, not a statement of law: no regulation was checked.
# The source gives no routing for 113, 115 and 118; emergency is assumed.
version: 1
code: IT
name: Italy
numbers:
  - number: "112"
    types: [police, ambulance, fire]
    basis: practice
    source: Android 15 emergency number database
  - number: "113"
    types: [police]
    basis: practice
    source: Android 15 emergency number database
  - number: "115"
    types: [fire]
    basis: practice
    source: Android 15 emergency number database
  - number: "118"
    types: [ambulance]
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
