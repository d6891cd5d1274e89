# An advisory default, not a statement of law: no regulation was checked.
# The source gives no routing; emergency is assumed.
version: 1
code: CN
name: China
numbers:
  - number: "110"
    types: [police]
    basis: practice
    source: Android 15 emergency number database
  - number: "119"
    types: [fire]
    basis: practice
    source: Android 15 emergency number database
  - number: "120"
    types: [ambulance]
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
