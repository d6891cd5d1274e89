package rules

// byCategory is TS 24.229 L.2.2.6.1A: the URN from the emergency service category value.
func (d *derivation) byCategory() []URN {
	clause := d.Access.categoryClause()
	usim, network := d.usim.types, d.local.types|d.wlan.types
	switch {
	case usim == 0 && network == 0:
		d.note(clause, "a number with no type takes %s", SOS)
		return []URN{SOS}
	case !d.local.listed && !d.wlan.listed:
		return d.byUSIM()
	case usim == 0:
		return d.byPolicy(network, "only the network gives a type")
	case usim == network:
		return d.byPolicy(network, "the USIM and the network agree")
	default:
		d.note(clause, "the USIM (%s) and the network (%s) differ, which is left to the implementation", usim, network)
		return append((usim | network).URNs(), SOS)
	}
}

// byUSIM decides for a number that has types on the USIM and that the network did not provide.
func (d *derivation) byUSIM() []URN {
	clause, types := d.Access.categoryClause(), d.usim.types
	switch {
	case types.count() == 1:
		d.note(clause, "one type maps to its own URN")
		return types.URNs()
	case d.Access == WLANEPC && d.Home.sameCountry(d.Serving):
		return d.byPolicy(types, "the USIM gives several types and the UE is in its home country")
	case d.Access == WLANEPC:
		d.note(clause, "no rule covers several USIM types on WLAN abroad, so any of them or %s will do", SOS)
		return append(types.URNs(), SOS)
	case d.Home == d.Serving:
		return d.byPolicy(types, "the USIM gives several types and the UE is in its home PLMN")
	default:
		d.note(d.Access.generalClause(), "%s is not the IMSI's PLMN %s, so it counts as visited, equivalent or not", d.Serving, d.Home)
		d.note(clause, "several USIM types in a visited PLMN take %s", SOS)
		return []URN{SOS}
	}
}

func (d *derivation) byPolicy(types Types, premise string) []URN {
	clause := d.Access.categoryClause()
	switch d.MultipleTypes {
	case AnyOne:
		d.note(clause, "%s, and under multiple_types: any-one the UE names one type", premise)
		return types.URNs()
	case Generic:
		d.note(proposed(clause), "%s, and under multiple_types: generic the UE names no type", premise)
		return []URN{SOS}
	default:
		d.note(proposed(clause), "%s, and under multiple_types: either the UE names one type or none", premise)
		return append(types.URNs(), SOS)
	}
}

// proposed marks a rule that comes from a change request and is not in the published clause.
func proposed(clause string) string { return clause + ", change request" }
