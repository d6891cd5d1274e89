package ue

import (
	"fmt"
	"slices"

	"github.com/imssim/imssim/internal/config"
	"github.com/imssim/imssim/internal/config/yamlfile"
	"github.com/imssim/imssim/internal/media"
	"github.com/imssim/imssim/internal/payload/pidf"
	"github.com/imssim/imssim/internal/security/aka"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/rules"
)

// habits are the seams at which a trait changes the handset, so that the
// procedures themselves stay those of a sound UE.
type habits struct {
	says      []func(*sip.Message)    // each request, before it is sent
	hears     []func(*sip.Message)    // each response, before it is acted on
	wire      []func() filter         // each datagram that it sends
	reads     func() bool             // whether the next datagram reaches it
	overhears func(*sip.Message)      // each datagram, even one that no transaction takes
	ignores   func(*sip.Message) bool // a request from the network
	does      map[moment][]func(*intent)
	texts     []func(*media.TextOptions) // those of each call

	sms smsHabits

	pick            func([]rules.URN) rules.URN
	trusts          func(trustworthy bool) bool
	card            func(*aka.USIM, string) (aka.Vector, error)
	digests         []aka.Digest // that it supports
	decodes         func(media.Codec) bool
	speak           func(*media.Session)
	hush            func(*call)
	endsFork        func(*call, *sip.Dialog)
	keyboard        func(typed string) string
	qos             media.QoS
	shape           pidf.Shape
	msdVersion      int
	falseChallenges int // how many in a row it answers
}

func soundHabits() habits {
	return habits{
		ignores:  func(*sip.Message) bool { return false },
		does:     map[moment][]func(*intent){},
		pick:     func(urns []rules.URN) rules.URN { return urns[0] },
		trusts:   func(trustworthy bool) bool { return trustworthy },
		card:     (*aka.USIM).Authenticate,
		digests:  aka.Digests(),
		decodes:  media.Knows,
		speak:    (*media.Session).Talk,
		hush:     func(c *call) { c.session.Close() },
		endsFork: (*call).bye,
		keyboard: func(typed string) string { return typed },
		qos:      media.QoSPending, shape: pidf.Circle, msdVersion: 3, falseChallenges: 2, // TS 24.229 5.1.1.5.12
	}
}

// moment is a point in a call at which a trait can act.
type moment int

const (
	dialled moment = iota
	registered
	unregistered // the emergency registration has failed
	inviting
	refused // and the next step has been chosen
	connected
	released
	reported         // the wait for the report on an SMS is over; there is no intent
	reconnected      // with a new IP address; there is no intent
	lostRegistration // the normal one; there is no intent
)

func (h *handset) at(m moment, i *intent) {
	for _, do := range h.does[m] {
		do(i)
	}
}

// Trait is a named defect or legal variant.
type Trait struct {
	Name, About string
	apply       func(*handset)
	remembers   bool // its numbers, when it is switched off
}

func trait(name, about string, changes ...func(*handset)) Trait {
	return Trait{Name: name, About: about, apply: func(h *handset) {
		for _, change := range changes {
			change(h)
		}
	}}
}

func believes(change func(*config.Settings)) func(*handset) {
	return func(h *handset) { change(&h.settings) }
}

func says(which func(*sip.Message) bool, change func(*sip.Message)) func(*handset) {
	return func(h *handset) { h.says = append(h.says, when(which, change)) }
}

func hears(status sip.Status, change func(*sip.Message)) func(*handset) {
	return func(h *handset) {
		h.hears = append(h.hears, when(func(res *sip.Message) bool { return res.Status == status }, change))
	}
}

func when(which func(*sip.Message) bool, change func(*sip.Message)) func(*sip.Message) {
	return func(m *sip.Message) {
		if which(m) {
			change(m)
		}
	}
}

func does(m moment, act func(*handset, *intent)) func(*handset) {
	return func(h *handset) { h.does[m] = append(h.does[m], func(i *intent) { act(h, i) }) }
}

// chosen looks up traits by name.
func chosen(defects, variants []string) ([]Trait, error) {
	var traits []Trait
	for _, kind := range []struct {
		noun  string
		names []string
		known []Trait
	}{{"variant", variants, Variants()}, {"defect", defects, Defects()}} {
		for _, name := range kind.names {
			i := slices.IndexFunc(kind.known, func(t Trait) bool { return t.Name == name })
			if i < 0 {
				var names []string
				for _, t := range kind.known {
					names = append(names, t.Name)
				}
				return nil, fmt.Errorf("the reference UE has no %s %q: the nearest is %q; 'imssim ue --list' shows all", kind.noun, name, yamlfile.Nearest(name, names))
			}
			traits = append(traits, kind.known[i])
		}
	}
	return traits, nil
}
