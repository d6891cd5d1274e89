# An advisory default, not a statement of law: no regulation was checked.
# The source gives 128 the type mountain, which is doubtful and is left out.
version: 1
code: AT
name: Austria
numbers:
  - number: "112"
    types: [police, ambulance, fire]
    basis: practice
    source: Android 15 emergency number database
  - number: "122"
    types: [fire]
    routing: ordinary
    basis: practice
    source: Android 15 emergency number database
  - number: "133"
    types: [police]
    routing: ordinary
    basis: practice
    source: Android 15 emergency number database
  - number: "144"
    types: [ambulance]
    routing: ordinary
    basis: practice
    source: Android 15 emergency number database
  - number: "128"
    routing: ordinary
    basis: practice
    source: Android 15 emergency number database
  - number: "140"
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
