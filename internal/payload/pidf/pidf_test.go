package pidf

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"
)

const (
	flat  = ` srsName="urn:ogc:def:crs:EPSG::4326">`
	solid = ` srsName="urn:ogc:def:crs:EPSG::4979">`

	point   = `<g:Point` + flat + `<g:pos>-34.407 150.883</g:pos></g:Point>`
	country = `<c:civicAddress><c:country>ZZ</c:country></c:civicAddress>`
)

// presence uses unusual prefixes, since only the namespaces count.
func presence(content string) string {
	return `<?xml version="1.0"?><presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:d="urn:ietf:params:xml:ns:pidf:data-model"
	xmlns:p="urn:ietf:params:xml:ns:pidf:geopriv10" xmlns:c="urn:ietf:params:xml:ns:pidf:geopriv10:civicAddr"
	xmlns:g="http://www.opengis.net/gml" xmlns:s="http://www.opengis.net/pidflo/1.0" entity="pres:ue">` + content + `</presence>`
}

func geopriv(location string) string {
	return `<p:geopriv><p:location-info>` + location + `</p:location-info><p:usage-rules/></p:geopriv>`
}

var holders int

// holder gives each element an id of its own.
func holder(name, content string) string {
	holders++
	return fmt.Sprintf(`<%s id="e%d">%s</%[1]s>`, name, holders, content)
}

func device(location string) string {
	return holder("d:device", geopriv(location)+`<d:deviceID>urn:a:b</d:deviceID>`)
}
func person(location string) string { return holder("d:person", geopriv(location)) }
func tuple(location string) string  { return holder("tuple", `<status>`+geopriv(location)+`</status>`) }

func metres(name, value string) string {
	return fmt.Sprintf(`<s:%s uom="urn:ogc:def:uom:EPSG::9001">%s</s:%[1]s>`, name, value)
}

func degrees(name, value string) string {
	return strings.Replace(metres(name, value), "9001", "9102", 1)
}

func circle(pos, radius string) string {
	return `<s:Circle` + flat + `<g:pos>` + pos + `</g:pos>` + metres("radius", radius) + `</s:Circle>`
}

func ring(content string) string {
	return `<g:exterior><g:LinearRing>` + content + `</g:LinearRing></g:exterior>`
}

func polygon(list string) string {
	return `<g:Polygon` + flat + ring(`<g:posList>`+list+`</g:posList>`) + `</g:Polygon>`
}

func arcBand(inner, outer, start, opening string) string {
	return `<s:ArcBand` + flat + `<g:pos>0 10</g:pos>` + metres("innerRadius", inner) + metres("outerRadius", outer) +
		degrees("startAngle", start) + degrees("openingAngle", opening) + `</s:ArcBand>`
}

// A thousandth of a degree is 111.2 m at the equator.
var valid = []struct{ name, content, want string }{
	{"no geopriv", `<tuple id="a"><status><basic>open</basic></status></tuple>`, "no location"},
	{"empty location-info", device(""), "no location"},
	{"empty address", device(`<c:civicAddress><c:country/></c:civicAddress>`), "no location"},
	{"country alone", device(country), `address country="ZZ"`},
	{"point", tuple(point), "Point at -34.407000, 150.883000"},
	{"wrapped point", tuple(`<g:location>` + point + `</g:location>`), "Point at -34.407000, 150.883000"},
	{"point with altitude", device(`<g:Point` + solid + `<g:pos>1 2 -3</g:pos></g:Point>`), "Point at 1.000000, 2.000000, altitude -3.0 m"},
	{"circle", person(circle("42.5463\n-73.2512", "850.24")), "Circle at 42.546300, -73.251200, within 850 m"},
	{
		"ellipse",
		device(`<s:Ellipse` + flat + `<g:pos>1 2</g:pos>` + metres("semiMajorAxis", "1275") + metres("semiMinorAxis", "670") + degrees("orientation", "43.2") + `</s:Ellipse>`),
		"Ellipse at 1.000000, 2.000000, within 1275 m",
	},
	{
		"sphere", device(`<s:Sphere` + solid + `<g:pos>1 2 26.3</g:pos>` + metres("radius", "8") + `</s:Sphere>`),
		"Sphere at 1.000000, 2.000000, altitude 26.3 m, within 8 m",
	},
	// The centroid of a half disc is 4r/3π from its centre.
	{"arc band", device(arcBand("0", "1000", "-90", "180")), "ArcBand at 0.003817, 10.000000, within 1086 m"},
	{"polygon", device(polygon("1 10 1 10.003 1.003 10 1 10")), "Polygon at 1.001000, 10.001000, within 249 m"},
	{
		"polygon across the date line", device(polygon("1 179.999 1 -179.997 1.002 -179.997 1.002 179.999 1 179.999")),
		"Polygon at 1.001000, -179.999000, within 249 m",
	},
	{
		"prism",
		device(`<s:Prism` + solid + `<s:base><g:Polygon>` +
			ring(`<g:pos>1 10 30</g:pos><g:pos>1 10.003 30</g:pos><g:pos>1.003 10 30</g:pos><g:pos>1 10 30</g:pos>`) +
			`</g:Polygon></s:base>` + metres("height", "4") + `</s:Prism>`),
		"Prism at 1.001000, 10.001000, altitude 32.0 m, within 249 m",
	},
	{"device before tuple", tuple(point) + device("") + device(circle("1 2", "3")) + device(point), "Circle at 1.000000, 2.000000, within 3 m"},
	{"tuple before person", person(circle("1 2", "3")) + tuple(point), "Point at -34.407000, 150.883000"},
	{"address and shape apart", device(country) + tuple(point), `Point at -34.407000, 150.883000; address country="ZZ"`},
	{"line break in an address", device(`<c:civicAddress><c:A1>a&#10;b</c:A1></c:civicAddress>`), `address A1="a\nb"`},
}

func TestParse(t *testing.T) {
	for _, tt := range valid {
		t.Run(tt.name, func(t *testing.T) {
			d, err := Parse([]byte(presence(tt.content)))
			if err != nil || d.String() != tt.want {
				t.Errorf("got %q, %v; want %q", d, err, tt.want)
			}
		})
	}
}

func TestParseHandsetDocument(t *testing.T) {
	data, err := os.ReadFile("testdata/handset.xml")
	if err != nil {
		t.Fatal(err)
	}
	const want = `Ellipsoid at 61.000100, 9.000200, altitude 412.5 m, within 18 m; ` +
		`address country="NO" A1="Testfylke" A2="Testby" PC="0000"; method "GPS"`
	for _, document := range []string{string(data), strings.Replace(string(data), ">no<", ">True<", 1)} {
		if d, err := Parse([]byte(document)); err != nil || d.String() != want {
			t.Errorf("got %q, %v", d, err)
		}
	}
}

var broken = []struct{ document, want string }{
	{`<presence`, "XML syntax error"},
	{`<presence/>`, "not <presence> of urn:ietf:params:xml:ns:pidf"},
	{strings.Replace(presence(device(point)), ` entity="pres:ue"`, "", 1), "no entity attribute"},
	{presence(geopriv(point)), "not in a tuple, device or person"},
	{"\n" + presence(device(point)), "before the XML declaration"},
	{presence(`<tuple><status/></tuple>`), "has no id"},
	{presence(`<tuple id="a"/>`), "no <status>"},
	{presence(`<tuple id="a"><status/></tuple><d:person id="a"/>`), "two elements"},
	{presence(`<d:person id="a"><d:timestamp>1700000000</d:timestamp></d:person>`), "timestamp"},
	{presence(device(strings.Replace(country, "ZZ", "Norway", 1))), "two capitals"},
	{presence(device(strings.ReplaceAll(country, "country", "city"))), "no field of an address"},
	{presence(device(strings.Replace(point, "<g:pos>", "<g:pos>0 0</g:pos><g:pos>", 1))), "<pos> twice"},
	{presence(`<d:device><geopriv/></d:device>`), "not of namespace"},
	{presence(`<d:device><p:geopriv><p:usage-rules/></p:geopriv></d:device>`), "no <location-info>"},
	{presence(`<d:device><p:geopriv><p:location-info/></p:geopriv></d:device>`), "no <usage-rules>"},
	{presence(device(`<g:LineString/>`)), "not a shape"},
	{presence(device(`<g:Circle/>`)), "<Circle> is of namespace"},
	{presence(device(`<g:Point` + flat + `</g:Point>`)), "no <pos>"},
	{presence(device(`<g:Point><g:pos>1 2</g:pos></g:Point>`)), `srsName is ""`},
	{presence(device(`<s:Circle` + solid + `</s:Circle>`)), "srsName is"},
	{presence(device(`<s:Circle` + flat + `<g:pos>1 2</g:pos></s:Circle>`)), "no <radius>"},
	{presence(device(strings.Replace(circle("1 2", "3"), "9001", "9002", 1))), "the uom of <radius>"},
	{presence(device(circle("1 2", "-3"))), "negative"},
	{presence(device(circle("1 2", "NaN"))), "not a number"},
	{presence(device(circle("1,5 2,5", "3"))), "not a number"},
	{presence(device(circle("1 2 3", "3"))), "takes 2 numbers"},
	{presence(device(circle("", "3"))), "holds 0 positions"},
	{presence(device(circle("90.1 2", "3"))), "not within"},
	{presence(device(circle("1 -180.1", "3"))), "not within"},
	{presence(device(arcBand("2", "1", "0", "90"))), "exceeds"},
	{presence(device(arcBand("1", "2", "0", "361"))), "<openingAngle>"},
	{presence(device(polygon("0 0 0 1 1 1 1 0"))), "open"},
	{presence(device(polygon("0 0 1 0 0 1 0 0"))), "clockwise"},
	{presence(device(polygon("0 0 0 2 1 0 1 1 0 0"))), "cross"},
	{presence(device(`<g:Polygon` + solid + ring(`<g:posList>0 0 5 0 1 5 1 0 6 0 0 5</g:posList>`) + `</g:Polygon>`)), "altitude"},
	{presence(device(strings.Replace(point, "<g:pos>", "<g:pos"+flat, 1))), "srsName again"},
	{presence(device(point + `</p:location-info><p:location-info>`)), "2 of <location-info>"},
	{presence(device(polygon("0 0 0 1 0 0"))), "at least 4"},
	{presence(device(`<s:Prism` + solid + metres("height", "4") + `</s:Prism>`)), "no <Polygon>"},
	{presence(device(point) + person(circle("91 0", "1"))), "not within"},
}

func TestParseRefuses(t *testing.T) {
	for i, tt := range broken {
		if d, err := Parse([]byte(tt.document)); err == nil || !strings.Contains(err.Error(), tt.want) {
			t.Errorf("document %d: got %q, %v; want error %q", i, d, err, tt.want)
		}
	}
}

func TestFaultyDocumentsKeepTheirPosition(t *testing.T) {
	const place = "Point at 1.000000, 2.000000"
	for _, tt := range []struct{ document, want string }{
		{strings.Replace(presence(device(circle("1 2", "3"))), "<p:usage-rules/>", "", 1), "Circle at 1.000000, 2.000000, within 3 m"},
		{presence(device(circle("1 2", "-3")) + person(point)), place},
		{presence(device(circle("1 2 3", "3"))), place},
		{presence(geopriv(circle("1 2", "3"))), place},
		{`<presence><Point><pos>1 2</pos></Point></presence>`, place},
		{presence(device(polygon("1 10 1.003 10 1 10.003"))), "Polygon at 1.001000, 10.001000, within 249 m"},
		{presence(device(circle("91 2", "3"))), "no location"},
		{presence(device(circle("north east", "3"))), "no location"},
	} {
		if d, err := Parse([]byte(tt.document)); err == nil || d.String() != tt.want {
			t.Errorf("%s: got %q, %v; want %q and an error", tt.document, d, err, tt.want)
		}
	}
}

func TestRemarks(t *testing.T) {
	var sixteen string
	for i := range 17 {
		sixteen += Position{}.travel(50, -float64(i%16)*22.5*degree).coordinates() + " "
	}
	for _, tt := range []struct{ document, want string }{
		{presence(device(point + country)), ""},
		{presence(device(point) + person(circle("1 2", "3"))), ""},
		{presence(device(circle("1 2", "200")) + device(circle("1.001 2", "3"))), ""},
		{strings.Replace(presence(device(point)), "pres:ue", "", 1), "no entity"},
		{presence(device(point + point)), "rule 4"},
		{presence(`<d:device>` + geopriv(point) + geopriv(country) + `</d:device>`), "rule 2"},
		{presence(device(point) + device(circle("1 2", "3"))), "rule 3"},
		{presence(device(strings.Replace(point, "<g:pos>", `<g:pos srsDimension="2">`, 1))), "srsDimension"},
		{presence(device(polygon(sixteen))), "more than 15"},
		{presence(device(polygon("0 0 0 2 1 0 0 0"))), "130 km"},
	} {
		d, err := Parse([]byte(tt.document))
		if got := strings.Join(d.Remarks, "; "); err != nil || !strings.Contains(got, tt.want) || tt.want == "" && got != "" {
			t.Errorf("%s: got %q, %v; want %q", tt.document, got, err, tt.want)
		}
	}
}

func TestCompose(t *testing.T) {
	const entity = `pres:"a&b"@example.test`
	for _, at := range []Position{
		{Latitude: 59.3293, Longitude: 18.0686},
		{Latitude: -16.8, Longitude: 180, Altitude: 12, HasAltitude: true},
	} {
		for _, shape := range Shapes() {
			d, err := Parse(Compose(entity, shape, at))
			if err != nil || d.Shape != shape || d.Entity != entity {
				t.Fatalf("%s: got %#v, %v", shape, d, err)
			}
			got, ok := d.Position()
			if ok != (shape != Civic) || ok && Distance(got, at) > 0.05 || got.HasAltitude && got.Altitude != at.Altitude {
				t.Errorf("%s at %s came back at %s", shape, at, got)
			}
		}
	}
	if d, err := Parse(Empty(entity)); err != nil || d.HasLocation() || d.Entity != entity {
		t.Errorf("empty: got %#v, %v", d, err)
	}
}

func TestDistance(t *testing.T) {
	for _, tt := range []struct{ lat1, lon1, lat2, lon2, metres float64 }{
		{59, 18, 59, 18, 0},
		{0, 0, 1, 0, 111_195},
		{0, 179.5, 0, -179.5, 111_195},
		{60, 0, 60, 0.002, 111},
		{90, 0, -90, 0, 20_015_114},
	} {
		got := Distance(Position{Latitude: tt.lat1, Longitude: tt.lon1}, Position{Latitude: tt.lat2, Longitude: tt.lon2})
		if math.Round(got) != tt.metres {
			t.Errorf("%v: got %f", tt, got)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, tt := range valid {
		f.Add(presence(tt.content))
	}
	for _, tt := range broken {
		f.Add(tt.document)
	}
	f.Fuzz(func(t *testing.T, document string) {
		d, _ := Parse([]byte(document))
		at, _ := d.Position()
		onEarth := math.Abs(at.Latitude) <= 90 && math.Abs(at.Longitude) <= 180 && d.Uncertainty() >= 0
		if !onEarth || strings.ContainsAny(d.String(), "\r\n") {
			t.Errorf("got %q", d)
		}
	})
}
