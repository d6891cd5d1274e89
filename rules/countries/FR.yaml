# An advisory default, not a statement of law: no regulation was checked.
# 114 is left out: the source gives it neither a type nor a routing.
version: 1
code: FR
name: France
numbers:
  - number: "112"
    types: [police, ambulance, fire]
    basis: practice
    source: Android 15 emergency number database
  - number: "15"
    types: [ambulance]
    routing: ordinary
    basis: practice
    source: Android 15 emergency number database
  - number: "17"
    types: [police]
    routing: ordinary
    basis: practice
    source: Android 15 emergency number database
  - number: "18"
    types: [fire]
    routing: ordinary
    basis: practice
    source: Android 15 emergency number database
  - number: "191"
    types: [mountain]
    routing: ordinary
    basis: practice
    source: Android 15 emergency number database
  - number: "196"
    types: [marine]
    routing: ordinary
    basis: practice
    source: Android 15 emergency number database
  - number: "115"
    routing: ordinary
    basis: practice
    source: Android 15 emergency number database
  - number: "119"
    routing: ordinary
    basis: practice
    source: Android 15 emergency number database
  - number: "197"
    routing: ordinary
    basis: practice
    source: Android 15 emergency number database
  - number: "116000"
    routing: ordinary
    basis: practice
    source: Android 15 emergency number database
  - number: "116111"
    routing: ordinary
    basis: practice
    source: Android 15 emergency number database
  - number: "116117"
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
