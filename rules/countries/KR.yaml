# An advisory default, not a statement of law: no regulation was checked.
# A UE sends a country-specific URN only when the network has supplied it (TS 24.229 7.11.1).
version: 1
code: KR
name: South Korea
numbers:
  - number: "112"
    types: [police]
    basis: practice
    source: Android 15 emergency number database
  - number: "119"
    types: [fire]
    basis: practice
    source: Android 15 emergency number database
  - number: "122"
    types: [marine]
    basis: practice
    source: Android 15 emergency number database
  - number: "111"
    urn: urn:service:sos.country-specific.kr.111
    basis: practice
    source: Android 15 emergency number database; URN from one vendor's IMS service
  - number: "113"
    urn: urn:service:sos.country-specific.kr.113
    basis: practice
    source: Android 15 emergency number database; URN from one vendor's IMS service
  - number: "117"
    urn: urn:service:sos.country-specific.kr.117
    basis: practice
    source: Android 15 emergency number database; URN from one vendor's IMS service
  - number: "118"
    urn: urn:service:sos.country-specific.kr.118
    basis: practice
    source: Android 15 emergency number database; URN from one vendor's IMS service
  - number: "125"
    urn: urn:service:sos.country-specific.kr.125
    basis: practice
    source: Android 15 emergency number database; URN from one vendor's IMS service
multiple_types: any-one
multiple_types_basis:
  basis: practice
  source: the default of the Android IMS stack; no national rule was checked
urns:
  otherwise: accept
  basis: practice
  source: imssim's lenient default; what networks accept was not checked
