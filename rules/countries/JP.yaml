# An advisory default, not a statement of law: no regulation was checked.
# A type is required: a URN that names none of the four gets a 380 to the police.
version: 1
code: JP
name: Japan
numbers:
  - number: "110"
    types: [police]
    basis: practice
    source: Android 15 emergency number database
  - number: "118"
    types: [marine]
    basis: practice
    source: Android 15 emergency number database
  - number: "119"
    types: [ambulance, fire]
    basis: practice
    source: Android 15 emergency number database
multiple_types: any-one
multiple_types_basis:
  basis: 3gpp
  source: change request to TS 24.229 L.2.2.6.1A
urns:
  accept:
    - urn:service:sos.police
    - urn:service:sos.ambulance
    - urn:service:sos.fire
    - urn:service:sos.marine
  otherwise: generalise
  contact: urn:service:sos.police
  basis: 3gpp
  source: TS 24.229 5.1.6.8.1 note 2; that Japan is such a country is inferred, and the 380 is imssim's choice
