package rules

// changePLMN applies the rules for a UE that detects the number and then calls through a
// PLMN other than the one that sent the extended list (TS 24.229 L.2.2.6.1, R.2.2.6.1).
// It gives the URNs if those rules settle them; otherwise it brings the lists up to date.
func (d *derivation) changePLMN() []URN {
	next := d.Numbers.Reattach
	if next != nil {
		d.note(d.Access.generalClause(), "after the number is dialled the UE attaches to %s", next.PLMN)
		d.moveTo(next.PLMN)
	}
	onlyInForeignList := d.extended != nil && d.extended.from != d.Serving && !d.stored()
	switch {
	case onlyInForeignList && d.Access == WLANEPC:
		// By note 2 of R.2.2.6.1 it does not matter whether the PLMN changed before or after dialling.
		return d.byWLANInstead()
	case next == nil || d.Access == GPRS:
		return nil
	}
	d.extended = d.extendedAfter(next, onlyInForeignList)
	if d.extended == nil && onlyInForeignList {
		d.note(d.Access.generalClause(), "%s does not send %s in an extended list, so the UE uses %s", next.PLMN, d.number, SOS)
		return []URN{SOS}
	}
	return nil
}

// moveTo changes the serving PLMN, and drops the local and WLAN entries that do not hold there.
// Equivalence is known only among the first PLMN and its equivalents.
func (d *derivation) moveTo(next PLMN) {
	switch {
	case next == d.Serving:
		return
	case d.equivalentToServing(next):
		d.Equivalent = append([]PLMN{d.Serving}, d.Equivalent...)
	default:
		d.Equivalent = nil
	}
	if d.local.listed && !next.sameCountry(d.Serving) {
		d.note(storageClause, "%s is in another country, so the UE deletes the local list of %s", next, d.Serving)
		d.local = listing{}
	}
	d.Serving = next
	d.wlan = d.lookUpWLAN()
}

// extendedAfter gives the number's entry once the UE has attached: a new list replaces
// the old one, which otherwise stays where it is valid (TS 24.301 5.3.7).
func (d *derivation) extendedAfter(next *Reattach, onlyInForeignList bool) *extendedEntry {
	sub, listed := next.Extended[d.number]
	switch {
	case listed:
		d.note(storageClause, "%s sends a new extended list that has %s", next.PLMN, d.number)
		return &extendedEntry{urn: sub.URN(), from: next.PLMN}
	case d.extended == nil || onlyInForeignList:
		return nil
	case len(next.Extended) > 0:
		d.note(storageClause, "%s sends a new extended list that lacks %s", next.PLMN, d.number)
		return nil
	default:
		return d.ifInForce(d.extended)
	}
}

// byWLANInstead is items a) and b) of TS 24.229 R.2.2.6.1.
func (d *derivation) byWLANInstead() []URN {
	clause := d.Access.generalClause()
	if d.wlan.listed {
		d.note(clause, "%s did not send the extended list, so the WLAN's entry is used instead", d.Serving)
		return d.byCategory()
	}
	d.note(clause, "%s did not send the extended list and no WLAN entry applies, so the UE uses %s", d.Serving, SOS)
	return []URN{SOS}
}
