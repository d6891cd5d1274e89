# An advisory default, not a statement of law: no regulation was checked.
version: 1
code: generic
name: No particular country
numbers:
  - number: "112"
    basis: 3gpp
    source: TS 22.101 10.1.1
  - number: "911"
    basis: 3gpp
    source: TS 22.101 10.1.1
multiple_types: either
multiple_types_basis:
  basis: 3gpp
  source: change request to TS 24.229 L.2.2.6.1A leaves it to the operator
urns:
  otherwise: accept
  basis: 3gpp
  source: TS 24.229 5.1.6.8.1
