// Package access reads P-Access-Network-Info (TS 24.229 7.2A.4).
package access

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/imssim/imssim/internal/sip"
)

// Radio is a family of access types.
type Radio string

// The families whose location identifiers are known.
const (
	GERAN  Radio = "3GPP-GERAN"
	UTRAN  Radio = "3GPP-UTRAN"
	EUTRAN Radio = "3GPP-E-UTRAN"
	NR     Radio = "3GPP-NR"
	WLAN   Radio = "IEEE-802.11"
)

type identifier struct {
	radio  Radio
	param  string
	form   *regexp.Regexp
	layout string
}

// TS 24.229 7.2A.4.3. E-UTRA has a longer TAC on a 5G core, and NR may add a NID.
var identifiers = []identifier{
	{GERAN, "cgi-3gpp", regexp.MustCompile(`^\d{5,6}[[:xdigit:]]{8}$`), "MCC, MNC, LAC and CI"},
	{UTRAN, "utran-cell-id-3gpp", regexp.MustCompile(`^\d{5,6}[[:xdigit:]]{11}$`), "MCC, MNC, LAC (4 hex digits) and cell (7)"},
	{EUTRAN, "utran-cell-id-3gpp", regexp.MustCompile(`^\d{5,6}([[:xdigit:]]{11}|[[:xdigit:]]{13})$`), "MCC, MNC, TAC (4 or 6 hex digits) and ECI (7)"},
	{NR, "utran-cell-id-3gpp", regexp.MustCompile(`^\d{5,6}([[:xdigit:]]{15}|[[:xdigit:]]{26})$`), "MCC, MNC, TAC (6 hex digits) and NCI (9)"},
	{WLAN, "i-wlan-node-id", regexp.MustCompile(`^[[:xdigit:]]{12}$`), "the access point's MAC address as 12 hex digits"},
}

// Info is where a UE says that it is.
type Info struct {
	Type  string // as written
	Radio Radio  // empty for a family that is not known
	Cell  string // the cell or access point
	id    identifier
}

// Of reads a message's first P-Access-Network-Info.
func Of(m *sip.Message) (Info, bool) {
	values := m.Header.List(sip.AccessNetworkInfo)
	if len(values) == 0 {
		return Info{}, false
	}
	accessType, params := sip.CutParams(values[0])
	for _, id := range identifiers {
		if strings.HasPrefix(strings.ToUpper(accessType), string(id.radio)) {
			return Info{accessType, id.radio, params.Get(id.param), id}, true
		}
	}
	return Info{Type: accessType}, true
}

// Validate says what is wrong with the location identifier, if its form is known.
func (i Info) Validate() error {
	switch {
	case i.Radio == "":
		return nil
	case i.Cell == "":
		return fmt.Errorf("%s without %s", i.Type, i.id.param)
	case !i.id.form.MatchString(i.Cell):
		return fmt.Errorf("%s=%s is not %s", i.id.param, i.Cell, i.id.layout)
	}
	return nil
}

// OnEPC reports whether it is an E-UTRA cell with the short TAC of a 4G core.
func (i Info) OnEPC() bool {
	const longest = 3 + 3 + 4 + 7
	return i.Radio == EUTRAN && len(i.Cell) <= longest
}
