package safexml

import (
	"encoding/xml"
	"slices"
)

// Element is an XML element with its namespace resolved.
// Its methods accept a nil receiver, so that a path of optional children needs one check, at its end.
type Element struct {
	Name     xml.Name
	Children []*Element
	Declared bool // it is the root, and follows an XML declaration

	attributes []xml.Attr
	text       string
}

// Child returns the first child of that name, or nil.
func (e *Element) Child(space, local string) *Element {
	if all := e.All(space, local); len(all) > 0 {
		return all[0]
	}
	return nil
}

// All returns the children of that name.
func (e *Element) All(space, local string) []*Element {
	if e == nil {
		return nil
	}
	var all []*Element
	for _, child := range e.Children {
		if child.Is(space, local) {
			all = append(all, child)
		}
	}
	return all
}

// Is reports whether the element has that name.
func (e *Element) Is(space, local string) bool {
	return e != nil && e.Name == xml.Name{Space: space, Local: local}
}

// Attr returns the value of an attribute that has no namespace, or "".
func (e *Element) Attr(name string) string {
	if e == nil {
		return ""
	}
	for _, a := range e.attributes {
		if a.Name == (xml.Name{Local: name}) {
			return a.Value
		}
	}
	return ""
}

// HasAttr reports whether the element has an attribute of no namespace, even an empty one.
func (e *Element) HasAttr(name string) bool {
	return e != nil && slices.ContainsFunc(e.attributes, func(a xml.Attr) bool { return a.Name == xml.Name{Local: name} })
}

// Text returns the element's own character data, without the white space around it.
func (e *Element) Text() string {
	if e == nil {
		return ""
	}
	return e.text
}
