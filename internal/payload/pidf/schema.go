package pidf

import (
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/imssim/imssim/internal/payload/safexml"
)

// What the schemas ask of the elements around a location. What only a schema says draws a remark.

var (
	uriForm     = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9+.-]*:[^\s<>"]+$`)
	countryForm = regexp.MustCompile(`^[A-Z]{2}$`)

	geoprivOrder = []string{"location-info", "usage-rules", "method", "provided-by"}
	// civicFields are those of RFC 4119 2.2.1 and RFC 5139 3.
	civicFields = strings.Fields(`country A1 A2 A3 A4 A5 A6 PRM PRD RD STS POD POM RDSEC RDBR RDSUBBR HNO HNS LMK LOC FLR NAM PC
		BLD UNIT ROOM SEAT PLC PCN POBOX ADDCODE`)
)

func (r *reader) envelope(root *safexml.Element) {
	if !root.Declared { // it is a MUST, but the figures of RFC 5491 have none
		r.remark("there is no XML declaration (RFC 3863 4.1)")
	}
	if r.Entity != "" && !uriForm.MatchString(r.Entity) {
		r.remark("the entity %.80q is no URI (RFC 3863 4.1.1)", r.Entity)
	}
}

// holder takes a tuple, a device or a person.
func (r *reader) holder(e *safexml.Element) {
	id, tuple := e.Attr("id"), e.Is(nsPIDF, "tuple")
	switch {
	case id == "" && tuple:
		r.failf("a <tuple> has no id (RFC 3863 4.1.2)")
	case id == "":
		r.remark("a <%s> has no id (RFC 4479 5)", e.Name.Local)
	case slices.Contains(r.ids, id):
		r.failf("two elements have the id %.40q (RFC 3863 4.1.2)", id)
	case tuple && e.Child(nsPIDF, "status") == nil:
		r.failf("a <tuple> has no <status> (RFC 3863 4.1.2)")
	case e.Is(nsDataModel, "device") && e.Child(nsDataModel, "deviceID") == nil:
		r.remark("a <device> has no <deviceID> (RFC 4479 5)")
	}
	r.ids = append(r.ids, id)
	switch stamp := e.Child(e.Name.Space, "timestamp"); {
	case stamp == nil || isTime(stamp.Text(), time.RFC3339):
	case !tuple && isTime(stamp.Text(), localTime): // the data model asks only for a dateTime
	default:
		r.failf("the timestamp %.40q is no date and time of RFC 3339 (RFC 3863 4.1.7, RFC 4479 5)", stamp.Text())
	}
}

const localTime = "2006-01-02T15:04:05"

func isTime(text, layout string) bool {
	_, err := time.Parse(layout, text)
	return err == nil
}

// rules takes what a geopriv has besides its location.
func (r *reader) rules(geopriv *safexml.Element) {
	latest := 0
	for _, e := range geopriv.Children {
		if at := slices.Index(geoprivOrder, e.Name.Local); at >= 0 && at < latest {
			r.remark("<%s> belongs before <%s> (RFC 4119 2.2.5)", e.Name.Local, geoprivOrder[latest])
		} else {
			latest = max(latest, at)
		}
	}
	for _, rules := range geopriv.All(nsGeopriv, "usage-rules") {
		for _, rule := range rules.Children {
			switch name, value := rule.Name.Local, rule.Text(); {
			case name == "retention-expiry" && !isTime(value, time.RFC3339) && !isTime(value, localTime):
				r.failf("<retention-expiry> is %.40q, and no date and time (RFC 4119 2.2.2)", value)
			// The text has yes and no, and the schema a boolean. Handsets send True.
			case name == "retransmission-allowed" && !slices.Contains([]string{"yes", "no", "true", "false", "1", "0"}, value):
				r.remark("<retransmission-allowed> is %.40q, and neither yes nor no (RFC 4119 2.2.2)", value)
			}
		}
	}
}

func (r *reader) address(e *safexml.Element) {
	for _, field := range e.Children {
		switch name := field.Name.Local; {
		case field.Name.Space != e.Name.Space: // an extension
		case !slices.Contains(civicFields, name):
			r.failf("<%.40s> is no field of an address (RFC 4119 2.2.1, RFC 5139 3)", name)
		case name == "country" && field.Text() != "" && !countryForm.MatchString(field.Text()):
			r.failf("the country %.40q is no code of two capitals (RFC 4119 2.2.1)", field.Text())
		}
	}
}
