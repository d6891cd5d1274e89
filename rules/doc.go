// Package rules answers two questions about an emergency call, and keeps them apart.
//
// Which service URNs may a UE send for a dialled number, given what it knows?
// [Situation.Derive] answers from TS 24.229, with the clauses that decided.
//
// What does a country's network do with that URN? [Profile.Admit] answers from a
// country profile, which is an advisory default and not a statement of law.
//
// The package also reads and writes the number lists as a lab holds them: EF_ECC
// records, the two NAS information elements and the ANQP string.
package rules
