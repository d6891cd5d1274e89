# An advisory default, not a statement of law: no regulation was checked.
# Android decides at call time whether 1414 is an ordinary call.
version: 1
code: CH
name: Switzerland
numbers:
  - number: "112"
    types: [police, ambulance, fire]
    basis: practice
    source: Android 15 emergency number database
  - number: "911"
    types: [police, ambulance, fire]
    basis: practice
    source: Android 15 emergency number database
  - number: "117"
    types: [police]
    basis: practice
    source: Android 15 emergency number database
  - number: "118"
    types: [fire]
    routing: ordinary
    basis: practice
    source: Android 15 emergency number database
  - number: "144"
    types: [ambulance]
    routing: ordinary
    basis: practice
    source: Android 15 emergency number database
  - number: "143"
    routing: ordinary
    basis: practice
    source: Android 15 emergency number database
  - number: "145"
    routing: ordinary
    basis: practice
    source: Android 15 emergency number database
  - number: "147"
    routing: ordinary
    basis: practice
    source: Android 15 emergency number database
  - number: "1414"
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
