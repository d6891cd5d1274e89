package check

import (
	"fmt"
	"slices"
	"strings"

	"github.com/imssim/imssim/internal/judge/callflow"
	"github.com/imssim/imssim/internal/payload/pidf"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/sip/body"
	"github.com/imssim/imssim/trace"
)

// InfoPackage is about any INFO from the UE, and its response to one.
var InfoPackage = shall("sip.info", "RFC 6086 4.2.1, 4.3.2", "an INFO of a package that the peer has asked for, with no Recv-Info, and no package's body in a response")

// info takes any Recv-Info of the call for an offer, since a later one may not have reached the UE.
func (r *review) info(c *callflow.Call, req *callflow.Step) {
	named, _ := sip.CutParams(req.Header.Get(sip.InfoPackage))
	offers := func(e trace.Event) bool {
		m := sip.In(e)
		return e.To == trace.UE && m != nil && m.Header.Lists(sip.RecvInfo, named)
	}
	switch {
	case req.Header.Has(sip.RecvInfo):
		r.flag(InfoPackage, "an INFO with "+describe(req.Message, sip.RecvInfo))
	case strings.EqualFold(named, sip.PackageMSD): // it is due whenever the PSAP asks, and otherwise is for Unasked
	case named != "" && c.Final != nil && !slices.ContainsFunc(c.Events, offers):
		r.flag(InfoPackage, "an INFO of the package "+clip(named)+", which no Recv-Info has named")
	}
}

func (r *review) infoResponse(res *callflow.Step) {
	parts, _ := res.Parts()
	if i := slices.IndexFunc(parts, func(p body.Part) bool { return p.Type == body.MSD || p.Type == body.Control }); i >= 0 {
		r.flag(InfoPackage, clip(res.Summary())+" with "+parts[i].Type.Registered())
	}
}

// Expectations of how a UE answers what the network asks in an INFO.
var (
	SendsNewMSD       = expect(Expectation{Name: "sends-new-msd", rule: sendsNewMSD, applies: asked(forMSD), awaited: "the new MSD"})
	DeclinesRequest   = expect(Expectation{Name: "declines-request", rule: declinesRequest, applies: asked(forOtherData)})
	PublishesLocation = expect(Expectation{Name: "publishes-location", rule: publishesLocation, applies: offeredAndAsked, awaited: "the PUBLISH"})
)

// question picks the INFO requests that ask one thing.
type question func(info *sip.Message) bool

func forLocation(info *sip.Message) bool {
	return info.Header.Lists(sip.InfoPackage, sip.PackageLocation)
}

// latest returns the index in the dialog of the last INFO that asks the question, or -1.
func (q question) latest(c *callflow.Call) int {
	for i, x := range slices.Backward(c.Dialog) {
		if !x.FromUE() && x.Request.Method == sip.Info && q(x.Request.Message) {
			return i
		}
	}
	return -1
}

func asked(q question) func(scene) bool {
	return func(s scene) bool { return (s.Call.FromUE() || s.Call.Recalls != nil) && q.latest(s.Call) >= 0 }
}

func offeredAndAsked(s scene) bool {
	return asked(forLocation)(s) && s.Call.Request.Header.Lists(sip.RecvInfo, sip.PackageLocation)
}

// inquiry is a question that the network asks in an INFO, and what the UE owes to it.
type inquiry struct {
	check  *Check
	asks   question
	answer sip.Method
	// mayRefuse and mayIgnore say why it only warns if the UE refuses the INFO, or accepts
	// it and sends no answer. Where they are empty, that fails.
	mayRefuse, mayIgnore string
}

// reply waits until the UE has accepted the network's INFO and sent a request of its own, and rules on the two.
func (s scene) reply(q inquiry, rule func(info, answer *callflow.Step) Ruling) Ruling {
	c := s.Call
	i := q.asks.latest(c)
	if i < 0 {
		return s.patiently(c.Request, undecided("the INFO did not reach the UE"))
	}
	info := c.Dialog[i]
	j := slices.IndexFunc(c.Dialog[i:], func(x *callflow.Transaction) bool {
		return x.FromUE() && x.Request.Method == q.answer && !isDTMF(x.Request)
	})
	switch {
	case info.Status().Success() && j >= 0:
		return rule(info.Request, c.Dialog[i+j].Request)
	case s.endedSoonAfter(info.Request):
		return undecided("the call ended before the UE had to answer the INFO")
	case info.Final == nil:
		return s.owes(q.check, info.Request, "response to the INFO")
	case !info.Status().Success():
		return q.refused(info.Final)
	case q.answer == sip.Publish && !s.knowsLocation():
		return s.patiently(info.Request, undecided(s.nothingIn("PUBLISH")+": the UE may still be looking for its location (TS 24.229 5.1.6.12.3)"))
	case q.mayIgnore != "":
		return s.patiently(info.Request, broken(q.check, info.Request, s.nothingIn(string(q.answer))).doubting(q.mayIgnore))
	}
	return s.owes(q.check, info.Request, string(q.answer))
}

// isDTMF knows the INFO that a key press can cause at any time.
func isDTMF(req *callflow.Step) bool {
	return strings.HasPrefix(string(body.TypeOf(req.Header.Get(sip.ContentType))), "application/dtmf")
}

// refused never excuses a 469, which disowns a package that the UE offered (RFC 6086 4.2.2).
func (q inquiry) refused(res *callflow.Step) Ruling {
	ruling := broken(q.check, res, res.Summary())
	if q.mayRefuse == "" || res.Status == 469 {
		return ruling
	}
	return ruling.doubting(q.mayRefuse)
}

// endedSoonAfter reports whether the call was ended, by the network or perhaps
// by the user, before the UE's time to react to a message was up.
func (s scene) endedSoonAfter(stimulus *callflow.Step) bool {
	bye := s.Call.Bye
	return bye != nil && (!bye.FromUE() || !s.Driver.Present) && bye.Request.Time().Sub(stimulus.Time()) < s.Settings.Patience.Respond
}

func (s scene) knowsLocation() bool {
	known := s.Settings.UE.Location
	return known != nil && *known
}

func publishesLocation(s scene) Ruling {
	q := inquiry{check: Publish, asks: forLocation, answer: sip.Publish, mayRefuse: "TS 24.229 5.1.6.12.2 foresees other responses than 200"}
	return s.reply(q, func(_, publish *callflow.Step) Ruling {
		if _, ok := publish.Part(body.PIDF); !ok || !publish.Header.Lists(sip.Event, "presence") {
			return broken(Publish, publish, "a PUBLISH without Event: presence, or without a PIDF")
		}
		if known, sent := s.Settings.UE.Location, pidf.Locate(publish.Message).HasLocation(); known != nil && *known != sent {
			return broken(Publish, publish, fmt.Sprintf("the UE knows its location: %t; the PIDF has one: %t", *known, sent))
		}
		return met
	})
}
