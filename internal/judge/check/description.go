package check

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	pion "github.com/pion/sdp/v3"

	"github.com/imssim/imssim/internal/judge/callflow"
	"github.com/imssim/imssim/internal/payload/sdp"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/sip/body"
)

// The form of any SDP, and how an answer must fit its offer. The PSAP goes on without either.

// SDPGrammar is about any SDP from the UE.
var SDPGrammar = shall("sdp.grammar", "RFC 4566 5, 6, 8.2.3, RFC 3264 5", "SDP whose lines have their form and their order")

// mayDescribe lists the requests that can carry an offer or an answer (RFC 3261 13.2.1, RFC 3262 5, RFC 3311 5.1).
// An ACK cannot, since a UE's INVITE has the offer (TS 24.229 6.1.2).
var mayDescribe = []sip.Method{sip.Invite, sip.Prack, sip.Update}

// describes judges a message's SDP as text.
func (r *review) describes(m *sip.Message) {
	part, ok := m.Part(body.SDP)
	if !ok {
		return
	}
	if m.IsRequest() && !slices.Contains(mayDescribe, m.Method) {
		f := r.flag(Offer, string(m.Method)+" with SDP")
		f.Clause, f.Expected = "TS 24.229 6.1.1", "SDP only where it changes the session, or SIP calls for it"
	} else if err := sdp.Check(part.Content); err != nil {
		r.flag(SDPGrammar, clip(err.Error()))
	}
}

// requiredLines flags SDP that lacks a line which a stricter PSAP would need.
func (r *review) requiredLines(c *Check, description []byte, session *pion.SessionDescription) {
	if line := missingLine(description, session); line != "" {
		f := r.flag(c, "no "+line+" line")
		f.Clause, f.Expected = "RFC 4566 5, 5.7", "SDP with o=, s= and t=, and a c= for each stream"
	}
}

func missingLine(description []byte, session *pion.SessionDescription) string {
	for _, line := range []string{"o=", "s=", "t="} {
		if !bytes.Contains(description, []byte("\n"+line)) {
			return line
		}
	}
	unconnected := func(m *pion.MediaDescription) bool {
		return m.MediaName.Port.Value != 0 && m.ConnectionInformation == nil
	}
	if session.ConnectionInformation == nil && slices.ContainsFunc(session.MediaDescriptions, unconnected) {
		return "c="
	}
	return ""
}

// answerToOffer judges the SDP with which the UE accepts an INVITE or an UPDATE that had an offer.
func (r *review) answerToOffer(req, res *callflow.Step) {
	offer, offered := req.Part(body.SDP)
	answer, answered := res.Part(body.SDP)
	if !offered || !answered || res.Status.Failure() || req.Method != sip.Invite && req.Method != sip.Update {
		return
	}
	asked, _ := streams(offer.Content)
	given, _ := streams(answer.Content)
	if text, ok := req.Text(); ok && !isText(given.MediaDescriptions, text.Index) {
		return // that is for TextAnswer
	}
	if fault := unlikeItsOffer(asked, given); fault != "" {
		f := r.flag(Answer, fault)
		f.Clause, f.Expected = "RFC 3264 6, 6.1", "the offer's streams in its order, each declined or with one of its formats"
	} else if was, now := lineOf(offer.Content, "t="), lineOf(answer.Content, "t="); was != "" && now != "" && now != was {
		f := r.flag(Answer, clip("t="+now+", and the offer has t="+was))
		f.Clause, f.Expected = "RFC 3264 6", "the offer's t= line"
	} else {
		r.requiredLines(Answer, answer.Content, given)
	}
}

// lineOf returns the value of the first line of a type, but for v=.
func lineOf(description []byte, kind string) string {
	_, rest, _ := bytes.Cut(description, []byte("\n"+kind))
	line, _, _ := bytes.Cut(rest, []byte("\n"))
	return string(bytes.TrimSpace(line))
}

func isText(lines []*pion.MediaDescription, index int) bool {
	return index < len(lines) && lines[index].MediaName.Media == "text"
}

func unlikeItsOffer(offer, answer *pion.SessionDescription) string {
	asked, given := offer.MediaDescriptions, answer.MediaDescriptions
	if len(asked) == 0 { // it cannot be read
		return ""
	}
	if len(given) != len(asked) {
		return fmt.Sprintf("the answer has %d m= lines, and the offer %d", len(given), len(asked))
	}
	for i, m := range given {
		offered := slices.DeleteFunc(sdp.Formats(asked[i]), func(f sdp.Format) bool { return !f.IsCodec() })
		isOffered := func(f sdp.Format) bool { return slices.ContainsFunc(offered, f.Matches) }
		there, here := sdp.AddressOf(offer, asked[i]).Addr(), sdp.AddressOf(answer, m).Addr()
		switch name, was, now := asked[i].MediaName, sdp.DirectionOf(offer, asked[i]), sdp.DirectionOf(answer, m); {
		case m.MediaName.Media != name.Media:
			return clip("m=" + m.MediaName.Media + " in answer to m=" + name.Media)
		case m.MediaName.Port.Value == 0:
		case name.Port.Value == 0:
			return clip("a port for m=" + name.Media + ", which the offer has closed")
		case len(offered) > 0 && !slices.ContainsFunc(codecsOf(m), func(c sdp.Codec) bool { return slices.Contains(codecsOf(asked[i]), c) }):
			return clip(fmt.Sprintf("the answer has %v, and the offer %v", codecsOf(m), codecsOf(asked[i])))
		case len(offered) > 0 && !slices.ContainsFunc(sdp.Formats(m), isOffered):
			return clip(fmt.Sprintf("the answer has %v with another clock rate or packing than the offer", codecsOf(m)))
		case !slices.Equal(m.MediaName.Protos, name.Protos) && len(attributes(m, "acfg")) == 0: // RFC 5939
			return clip(strings.Join(m.MediaName.Protos, "/") + " in answer to " + strings.Join(name.Protos, "/"))
		case sends(now) && !receives(was) || receives(now) && !sends(was):
			return "a=" + now.String() + " in answer to a=" + was.String()
		case there.IsValid() && here.IsValid() && there.Is4() != here.Is4(): // TS 24.229 6.1.3
			return "an address of another IP version than the offer's"
		}
	}
	return ""
}

func sends(d pion.Direction) bool { return d == pion.DirectionSendRecv || d == pion.DirectionSendOnly }
func receives(d pion.Direction) bool {
	return d == pion.DirectionSendRecv || d == pion.DirectionRecvOnly
}
