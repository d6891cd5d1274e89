# A made-up country that uses every key of a profile.
version: 1
extends: generic
code: XI
name: Île d'Essai
numbers:
  - number: "000"
    types: [police, fire]
    basis: regulation
    source: none, it is a sample
  - number: "117"
    urn: urn:service:sos.country-specific.xi.117
  - number: "101"
    routing: ordinary
multiple_types: any-one
multiple_types_basis: {basis: practice, source: none}
urns:
  accept: [urn:service:sos, urn:service:sos.police]
  otherwise: refuse
  status: 488
  basis: practice
  source: none
