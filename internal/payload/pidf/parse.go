package pidf

import (
	"fmt"
	"slices"

	"github.com/imssim/imssim/internal/payload/safexml"
)

// Parse reads a presence document. One with no geopriv is valid, and has no location.
//
// The error is the first breach of what RFC 4119 and RFC 5491 demand. Along with it comes whatever
// location could still be read, since a caller must be found. Parse passes over extensions.
func Parse(data []byte) (Document, error) {
	root, err := safexml.Parse(data)
	if root == nil {
		return Document{}, fmt.Errorf("PIDF-LO: %w", err)
	}
	r := reader{err: err}
	if r.readPresence(root); r.err != nil {
		r.salvage(root)
		return r.Document, fmt.Errorf("PIDF-LO: %w", r.err)
	}
	return r.Document, nil
}

// reader goes on after a fault, and keeps the first.
type reader struct {
	Document
	err     error
	ids     []string // of the tuples, devices and persons read
	objects int      // the geopriv elements read
	regions []region // the shapes in the kind of element being read
}

func (r *reader) failf(format string, args ...any) {
	if r.err == nil {
		r.err = fmt.Errorf(format, args...)
	}
}

func (r *reader) readPresence(root *safexml.Element) {
	if !root.Is(nsPIDF, "presence") {
		r.failf("the root is <%.40s> of namespace %.80q, not <presence> of %s (RFC 3863 4.1.1)", root.Name.Local, root.Name.Space, nsPIDF)
		return
	}
	if r.Entity = root.Attr("entity"); !root.HasAttr("entity") {
		r.failf("<presence> has no entity attribute (RFC 3863 4.1.1)")
	} else if r.Entity == "" {
		r.remark("<presence> names no entity (RFC 4119 2.1)")
	}
	r.envelope(root)
	for _, holders := range [][]*safexml.Element{root.All(nsDataModel, "device"), root.All(nsPIDF, "tuple"), root.All(nsDataModel, "person")} {
		r.regions = nil
		for _, holder := range holders {
			r.readHolder(holder)
		}
		r.remarkOnPlaces(r.regions)
	}
	// Ignoring a geopriv element in the wrong place would look like a document with no location.
	if r.objects != countNamed(root, "geopriv") {
		r.failf("a <geopriv> is not of namespace %s, or is not in a tuple, device or person (RFC 5491 section 3)", nsGeopriv)
	}
}

func (r *reader) readHolder(holder *safexml.Element) {
	r.holder(holder)
	objects := slices.Concat(holder.All(nsGeopriv, "geopriv"), holder.Child(nsPIDF, "status").All(nsGeopriv, "geopriv"))
	if len(objects) > 1 {
		r.remark("a <%s> has more than one <geopriv> (RFC 5491 section 3, rule 2)", holder.Name.Local)
	}
	for _, geopriv := range objects {
		r.objects++
		r.readGeopriv(geopriv)
	}
}

func countNamed(e *safexml.Element, local string) int {
	n := 0
	for _, child := range e.Children {
		if child.Name.Local == local {
			n++
		}
		n += countNamed(child, local)
	}
	return n
}

func (r *reader) readGeopriv(geopriv *safexml.Element) {
	for _, required := range []string{"location-info", "usage-rules"} {
		if n := len(geopriv.All(nsGeopriv, required)); n == 0 {
			r.failf("<geopriv> has no <%s> (RFC 4119 2.2)", required)
		} else if n > 1 {
			r.failf("<geopriv> has %d of <%s>, not one (RFC 4119 2.2)", n, required)
		}
	}
	r.rules(geopriv)
	before, shapes := r.Shape, len(r.regions)
	for _, info := range geopriv.All(nsGeopriv, "location-info") {
		r.readLocations(info)
	}
	if len(r.regions) > shapes+1 {
		r.remark("a <location-info> has more than one shape (RFC 5491 section 3, rule 4)")
	}
	if r.Shape != before {
		r.Method = geopriv.Child(nsGeopriv, "method").Text()
	}
}

func (r *reader) readLocations(parent *safexml.Element) {
	for _, e := range parent.Children {
		r.readLocation(e)
	}
}

func (r *reader) readLocation(e *safexml.Element) {
	shape := Shape(e.Name.Local)
	g, known := grammars[shape]
	switch {
	case e.Name.Local == "location": // the wrapper of RFC 4119 2.3
		r.readLocations(e)
	case !known && (e.Name.Space == nsGML || e.Name.Space == nsGeoShape):
		r.failf("<%.40s> is not a shape of RFC 5491 5.2", shape)
	case !known: // an extension, such as the confidence of RFC 7459
	case shape == Civic && (e.Name.Space == nsCivic || e.Name.Space == nsCivicLoc):
		r.address(e)
		r.readAddress(e)
	case e.Name.Space != g.namespace:
		r.failf("<%s> is of namespace %.80q, not %s", shape, e.Name.Space, g.namespace)
		r.salvage(e)
	default:
		r.readShape(shape, e)
	}
}

func (r *reader) readShape(shape Shape, e *safexml.Element) {
	found, err := readRegion(shape, e)
	if err != nil {
		r.failf("<%s>: %w (RFC 5491 section 5)", shape, err)
		r.salvage(e)
		return
	}
	r.remarkOnShape(e, found)
	r.regions = append(r.regions, found)
	if _, has := r.Position(); !has {
		r.Shape, r.region = shape, found
	}
}

func (d *Document) readAddress(e *safexml.Element) {
	if d.Address != nil {
		return
	}
	for _, field := range e.Children {
		if field.Name.Space == e.Name.Space && field.Text() != "" {
			d.Address = append(d.Address, Field{Name: field.Name.Local, Value: field.Text()})
		}
	}
	if d.Address != nil && !d.HasLocation() {
		d.Shape = Civic
	}
}
