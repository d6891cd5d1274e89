package pidf

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/imssim/imssim/internal/payload/safexml"
)

// measures are in metres and radians.
type measures map[measure]float64

func readRegion(shape Shape, e *safexml.Element) (region, error) {
	g, system := grammars[shape], e.Attr("srsName")
	if !slices.Contains(g.systems, system) {
		return region{}, fmt.Errorf("srsName is %.80q, not %s", system, strings.Join(g.systems, " or "))
	}
	if anyElement(e, func(inner *safexml.Element) bool { return inner != e && inner.Attr("srsName") != "" }) {
		return region{}, errors.New("an element within it has srsName again")
	}
	for i, child := range e.Children {
		if i > 0 && child.Name == e.Children[i-1].Name {
			return region{}, fmt.Errorf("it has <%.40s> twice", child.Name.Local)
		}
	}
	m := measures{}
	for _, name := range g.measures {
		value, err := readMeasure(e, name)
		if err != nil {
			return region{}, err
		}
		m[name] = value
	}
	switch shape {
	case Polygon:
		return readPolygon(e, system)
	case Prism:
		r, err := readPolygon(e.Child(nsGeoShape, "base").Child(nsGML, "Polygon"), system)
		r.centre.Altitude += m[height] / 2
		return r, err
	default:
		centre, err := readPos(e.Child(nsGML, "pos"), system)
		if err != nil {
			return region{}, err
		}
		if shape == ArcBand {
			return m.arcBand(centre)
		}
		return region{centre: centre, radius: max(m[radius], m[semiMajorAxis], m[semiMinorAxis])}, nil
	}
}

func (m measures) arcBand(origin Position) (region, error) {
	inner, outer, opening := m[innerRadius], m[outerRadius], m[openingAngle]
	if inner > outer {
		return region{}, errors.New("<innerRadius> exceeds <outerRadius>")
	}
	if opening < 0 || opening > 360*degree+0.001 {
		return region{}, errors.New("<openingAngle> is not between 0 and 360 degrees")
	}
	offset := arcCentroid(inner, outer, opening)
	toCorner := func(r float64) float64 { return math.Hypot(r*math.Cos(opening/2)-offset, r*math.Sin(opening/2)) }
	return region{centre: origin.travel(offset, m[startAngle]+opening/2), radius: max(toCorner(inner), toCorner(outer))}, nil
}

func readMeasure(shape *safexml.Element, name measure) (float64, error) {
	e := shape.Child(nsGeoShape, string(name))
	if e == nil {
		return 0, fmt.Errorf("no <%s> of namespace %s", name, nsGeoShape)
	}
	value, err := readNumber(e.Text())
	switch unit := e.Attr("uom"); {
	case err != nil:
		return 0, fmt.Errorf("<%s>: %w", name, err)
	case name.isAngle() && unit == uomDegrees:
		return value * degree, nil
	case name.isAngle() && unit == uomRadians:
		return value, nil
	case name.isAngle():
		return 0, fmt.Errorf("the uom of <%s> is %.80q, not %s", name, unit, uomDegrees)
	case unit != uomMetres:
		return 0, fmt.Errorf("the uom of <%s> is %.80q, not %s", name, unit, uomMetres)
	case value < 0 && name != height: // a prism may extend downwards
		return 0, fmt.Errorf("<%s> is negative", name)
	default:
		return value, nil
	}
}

func readPolygon(polygon *safexml.Element, system string) (region, error) {
	ring, err := readRing(polygon.Child(nsGML, "exterior").Child(nsGML, "LinearRing"), system)
	if err == nil {
		err = checkRing(ring)
	}
	if err != nil {
		return region{}, err
	}
	return enclose(ring), nil
}

func readRing(e *safexml.Element, system string) ([]Position, error) {
	if e == nil {
		return nil, errors.New("no <Polygon> with an <exterior> and its <LinearRing>")
	}
	if list := e.Child(nsGML, "posList"); list != nil {
		return readPositions(list, system)
	}
	var ring []Position
	for _, pos := range e.All(nsGML, "pos") {
		vertex, err := readPos(pos, system)
		if err != nil {
			return nil, err
		}
		ring = append(ring, vertex)
	}
	return ring, nil
}

func readPos(e *safexml.Element, system string) (Position, error) {
	if e == nil {
		return Position{}, fmt.Errorf("no <pos> of namespace %s", nsGML)
	}
	positions, err := readPositions(e, system)
	if err != nil {
		return Position{}, err
	}
	if len(positions) != 1 {
		return Position{}, fmt.Errorf("<pos> holds %d positions, not one", len(positions))
	}
	return positions[0], nil
}

func readPositions(e *safexml.Element, system string) ([]Position, error) {
	dimensions := 2
	if system == crs3D {
		dimensions = 3
	}
	var positions []Position
	for coordinates := range slices.Chunk(strings.Fields(e.Text()), dimensions) {
		if len(coordinates) != dimensions {
			return nil, fmt.Errorf("<%s> is %.80q, but %s takes %d numbers for a position", e.Name.Local, e.Text(), system, dimensions)
		}
		p, err := readPosition(coordinates)
		if err != nil {
			return nil, fmt.Errorf("<%s>: %w", e.Name.Local, err)
		}
		positions = append(positions, p)
	}
	return positions, nil
}

func readPosition(coordinates []string) (Position, error) {
	var numbers [3]float64
	for i, text := range coordinates {
		var err error
		if numbers[i], err = readNumber(text); err != nil {
			return Position{}, err
		}
	}
	p := Position{Latitude: numbers[0], Longitude: numbers[1], Altitude: numbers[2], HasAltitude: len(coordinates) == 3}
	if math.Abs(p.Latitude) > 90 || math.Abs(p.Longitude) > 180 {
		return Position{}, fmt.Errorf("latitude %v and longitude %v are not within ±90 and ±180", p.Latitude, p.Longitude)
	}
	return p, nil
}

// readNumber reads a decimal number of plausible size. ParseFloat alone would accept NaN and
// hexadecimal too.
func readNumber(text string) (float64, error) {
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || strings.Trim(text, "+-.0123456789eE") != "" {
		return 0, fmt.Errorf("%.40q is not a number", text)
	}
	if math.Abs(value) > 1e12 {
		return 0, fmt.Errorf("%v is out of range", value)
	}
	return value, nil
}
