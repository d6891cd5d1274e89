# An advisory default, not a statement of law: no regulation was checked.
version: 1
code: ES
name: Spain
numbers:
  - number: "112"
    types: [police, ambulance, fire]
    basis: practice
    source: Android 15 emergency number database
  - number: "088"
    types: [police]
    routing: ordinary
    basis: practice
    source: Android 15 emergency number database
  - number: "091"
    types: [police]
    routing: ordinary
    basis: practice
    source: Android 15 emergency number database
  - number: "092"
    types: [police]
    routing: ordinary
    basis: practice
    source: Android 15 emergency number database
  - number: "080"
    types: [fire]
    routing: ordinary
    basis: practice
    source: Android 15 emergency number database
  - number: "085"
    types: [fire]
    routing: ordinary
    basis: practice
    source: Android 15 emergency number database
  - number: "061"
    routing: ordinary
    basis: practice
    source: Android 15 emergency number database
  - number: "062"
    routing: ordinary
    basis: practice
    source: Android 15 emergency number database
  - number: "016"
    routing: ordinary
    basis: practice
    source: Android 15 emergency number database
  - number: "024"
    routing: ordinary
    basis: practice
    source: Android 15 emergency number database
  - number: "1006"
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
