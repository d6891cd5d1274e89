package check

import (
	"bytes"
	"fmt"
	"slices"

	pion "github.com/pion/sdp/v3"

	"github.com/imssim/imssim/internal/judge/callflow"
	"github.com/imssim/imssim/internal/payload/sdp"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/sip/body"
)

// The form of any SDP, and how an answer must fit its offer. The PSAP goes on without either.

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
	if fault := unlikeItsOffer(asked.MediaDescriptions, given.MediaDescriptions); fault != "" {
		f := r.flag(Answer, fault)
		f.Clause, f.Expected = "RFC 3264 6, 6.1", "the offer's streams in its order, each declined or with one of its codecs"
	} else {
		r.requiredLines(Answer, answer.Content, given)
	}
}

func isText(lines []*pion.MediaDescription, index int) bool {
	return index < len(lines) && lines[index].MediaName.Media == "text"
}

func unlikeItsOffer(offer, answer []*pion.MediaDescription) string {
	if len(offer) == 0 { // it cannot be read
		return ""
	}
	if len(answer) != len(offer) {
		return fmt.Sprintf("the answer has %d m= lines, and the offer %d", len(answer), len(offer))
	}
	for i, m := range answer {
		offered := codecsOf(offer[i])
		isOffered := func(c sdp.Codec) bool { return slices.Contains(offered, c) }
		switch kind := offer[i].MediaName.Media; {
		case m.MediaName.Media != kind:
			return clip("m=" + m.MediaName.Media + " in answer to m=" + kind)
		case m.MediaName.Port.Value != 0 && len(offered) > 0 && !slices.ContainsFunc(codecsOf(m), isOffered):
			return clip(fmt.Sprintf("the answer has %v, and the offer %v", codecsOf(m), offered))
		}
	}
	return ""
}
