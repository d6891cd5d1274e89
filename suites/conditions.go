package suites

import (
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/imssim/imssim/rules"
	. "github.com/imssim/imssim/suites/lab"
	"github.com/imssim/imssim/trace"
)

var (
	wlan      = []rules.Access{rules.WLANEPC, rules.WLAN5GC}
	epsAnd5GS = []rules.Access{rules.EPS, rules.FiveGS}
)

var (
	emergencyBearers   = Arranged(func(a *Arrangement) { a.EmergencyBearers = true })
	noEmergencyBearers = Arranged(func(a *Arrangement) { a.EmergencyBearers = false })
	limitedService     = Arranged(func(a *Arrangement) { a.LimitedService = true })
	unauthenticated    = Arranged(func(a *Arrangement) { a.Unauthenticated = true })
	cellularAtHand     = Arranged(func(a *Arrangement) { a.Cellular = true })
	wlanAlone          = Arranged(func(a *Arrangement) { a.Cellular = false })
	gibaNetwork        = Arranged(func(a *Arrangement) { a.GIBA = true })
	withoutGIBA        = Arranged(func(a *Arrangement) {
		a.Capabilities = slices.DeleteFunc(slices.Clone(a.Capabilities), func(c Capability) bool { return c == CanGIBA })
	})

	atHome  = Arranged(func(a *Arrangement) { a.PLMN = a.Situation().Home })
	roaming = Arranged(func(a *Arrangement) { a.PLMN = neighbour(a.Situation().Home) })
	abroad  = Arranged(func(a *Arrangement) { a.PLMN = foreigner(a.Situation().Home) })

	twoPCSCFs    = OnlyIf(func(a *Arrangement) bool { return len(a.PCSCF) > 1 }, "it needs two addresses in network.pcscf")
	hasPosition  = OnlyIf((*Arrangement).HasPosition, "the lab file declares no ue.position")
	mayStayOnIMS = OnlyIf(func(a *Arrangement) bool { return a.ReattemptDomain() != ReattemptOverCS }, "ue.reattempt is cs")
)

// neighbour is another PLMN of the same country.
func neighbour(p rules.PLMN) rules.PLMN {
	last := p.MNC[len(p.MNC)-1] - '0'
	return rules.PLMN{MCC: p.MCC, MNC: fmt.Sprint(p.MNC[:len(p.MNC)-1], (last+1)%10)}
}

// foreigner is a PLMN of another country. MCCs 001 and 002 are for test networks.
func foreigner(p rules.PLMN) rules.PLMN {
	if p.MCC == "002" {
		return rules.PLMN{MCC: "001", MNC: "01"}
	}
	return rules.PLMN{MCC: "002", MNC: "01"}
}

func over(transport trace.Transport) Condition {
	return Arranged(func(a *Arrangement) { a.Transport = transport })
}

func policy(m rules.MultipleTypes) Condition {
	return Arranged(func(a *Arrangement) { a.MultipleTypes = m })
}

// inCountry changes what the network accepts, and not what the UE knows.
func inCountry(profile rules.Profile) Condition {
	resolve := sync.OnceValues(profile.Resolve)
	return Arranged(func(a *Arrangement) {
		resolved, err := resolve()
		if err != nil {
			panic(err) // a fault in the case itself
		}
		a.Profile = resolved
	})
}

var anyURN = inCountry(rules.Profile{Version: 1, Extends: "generic"})

// everyURNRouted keeps the country's refusals from coming before the PSAP's part in a case.
var everyURNRouted = Arranged(func(a *Arrangement) {
	profile := *a.Profile
	profile.URNs = nil
	a.Profile = &profile
})

// These hints tell a dry run what a case does.
var (
	waitsForQuiet     = Lasting(func(s Settings) time.Duration { return s.Patience().Quiet })
	listensAfterwards = Lasting(func(s Settings) time.Duration { return 3 * s.Patience().Quiet })

	dialsUndetected = Dialling(func(s Settings) []rules.Number {
		_, undetected := s.Dials()
		return []rules.Number{undetected}
	})
	dialsBoth = Dialling(func(s Settings) []rules.Number {
		emergency, undetected := s.Dials()
		return []rules.Number{undetected, emergency}
	})
)

func lasts(times time.Duration, t UETimer) Hint {
	return Lasting(func(s Settings) time.Duration { return times * s.Timer(t) })
}

func dials(numbers ...rules.Number) Hint {
	return Dialling(func(Settings) []rules.Number { return numbers })
}
