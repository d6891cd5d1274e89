# An advisory default, not a statement of law: no regulation was checked.
version: 1
code: TW
name: Taiwan
numbers:
  - number: "110"
    types: [police]
    basis: practice
    source: Android 15 emergency number database
  - number: "119"
    types: [ambulance, fire]
    urn: urn:service:sos.fire
    basis: practice
    source: Android 15 emergency number database; URN from the Android IMS stack
multiple_types: any-one
multiple_types_basis:
  basis: practice
  source: the default of the Android IMS stack; no national rule was checked
urns:
  otherwise: accept
  basis: practice
  source: imssim's lenient default; what networks accept was not checked
