package explain

import (
	"bytes"
	"fmt"

	"github.com/imssim/imssim/rules"
)

// redirection is what a UE makes of a 380 that indicates an emergency.
type redirection struct {
	Number   rules.Number `json:"number,omitempty"`
	Included bool         `json:"included"`
	Types    rules.Types  `json:"types"`
	URN      rules.URN    `json:"urn,omitempty"`
	CS       rules.CSCall `json:"cs"`
	Because  []string     `json:"because"`
}

func explainRedirection(access rules.Access, contact string, dialled rules.Number) redirection {
	answer := rules.AfterAlternativeService(access, contact, dialled)
	r := redirection{Number: dialled, Included: answer.Included, Types: answer.Type, URN: answer.URN, CS: answer.CS}
	for _, reason := range answer.Because {
		r.Because = append(r.Because, reason.String())
	}
	return r
}

func (r redirection) print(b *bytes.Buffer) {
	if r.Included {
		fmt.Fprintf(b, "Emergency service information is included, with %s.\nAn IMS attempt goes to %s.\n", r.Types, r.URN)
	} else {
		b.WriteString("Emergency service information is not included.\nAn IMS attempt goes to a URN of the UE's choice.\n")
	}
	if r.CS == rules.CSEmergency {
		fmt.Fprintf(b, "A CS attempt is an emergency call with %s.\n", r.Types)
	} else {
		fmt.Fprintf(b, "A CS attempt is a normal call to %s.\n", r.Number)
	}
	printReasons(b, r.Because)
}
