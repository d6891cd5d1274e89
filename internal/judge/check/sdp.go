package check

import (
	"fmt"
	"slices"
	"strings"

	pion "github.com/pion/sdp/v3"

	"github.com/imssim/imssim/internal/judge/callflow"
	"github.com/imssim/imssim/internal/payload/sdp"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/sip/body"
)

// Checks on the UE's SDP.
var (
	Offer         = shall("invite.offer", "TS 24.229 6.1.2", "an SDP offer with a stream that is in use")
	Bandwidth     = shall("sdp.bandwidth", "TS 24.229 6.1.1", "b=AS for each audio and video stream")
	DTMF          = shall("sdp.dtmf", "TS 24.229 6.1.1", "telephone-event at each clock rate of the audio codecs, if at any")
	MediaSecurity = shall("sdp.security", "TS 24.229 6.1.2", "no end-to-end media security in an emergency call")
	Answer        = shall("sdp.answer", "TS 24.229 6.1.3", "one codec for each stream of an answer, or a 488 that says what the UE supports")
)

// streams returns those in use. SDP that cannot be read has none.
func streams(description []byte) (session *pion.SessionDescription, used []*pion.MediaDescription) {
	session, err := sdp.Parse(description)
	if err != nil {
		return &pion.SessionDescription{}, nil
	}
	return session, slices.DeleteFunc(slices.Clone(session.MediaDescriptions), func(m *pion.MediaDescription) bool { return m.MediaName.Port.Value == 0 })
}

func attributes(m *pion.MediaDescription, key string) (values []string) {
	for _, a := range m.Attributes {
		if a.Key == key {
			values = append(values, strings.ToLower(a.Value))
		}
	}
	return values
}

func (r *review) initialOffer(c *callflow.Call, parts body.Parts) {
	offer, ok := parts.Find(body.SDP)
	session, used := streams(offer.Content)
	switch {
	case !ok:
		r.flag(Offer, "no application/sdp body")
		return
	case len(used) == 0:
		r.flag(Offer, "an application/sdp body that is no SDP, or has no m= line with a port")
		return
	}
	r.requiredLines(Offer, offer.Content, session)
	r.firstVersion(offer.Content)
	r.featureTags(c, used)
	r.extensions(c, used)
	r.mediaAddress(c, session, used)
	for _, m := range used {
		r.bandwidth(m)
		r.preconditions(c, m)
		if c.Emergency {
			r.mediaSecurity(c, session, m)
		}
	}
	if refused := refusedOffers(c); len(refused) > 0 {
		r.dtmf(used, refused[0].Final.Message)
		return
	}
	if r.dtmf(used, nil); c.Emergency {
		r.speech(used)
	}
}

// laterSDP judges an offer or an answer inside the dialog.
func (r *review) laterSDP(c *callflow.Call, req *callflow.Step) {
	part, ok := req.Part(body.SDP)
	if !ok {
		return
	}
	session, used := streams(part.Content)
	if !c.Broke(Offer.ID) {
		r.requiredLines(Offer, part.Content, session)
	}
	r.modification(c, req)
	if c.Callback() {
		r.calledOffer(c, req)
	}
	for _, m := range used {
		if !c.Broke(Bandwidth.ID) {
			r.bandwidth(m)
		}
		if c.Emergency && !c.Broke(MediaSecurity.ID) {
			r.mediaSecurity(c, session, m)
		}
		if !c.Broke(Preconditions.ID) {
			r.laterPreconditions(c, req, m)
		}
	}
	if !c.Broke(DTMF.ID) {
		r.dtmf(used, nil)
	}
}

func (r *review) bandwidth(m *pion.MediaDescription) {
	has := func(modifier string) bool {
		return slices.ContainsFunc(m.Bandwidth, func(b pion.Bandwidth) bool { return b.Type == modifier })
	}
	switch kind := m.MediaName.Media; {
	case kind != "audio" && kind != "video" || !slices.Contains(m.MediaName.Protos, "RTP"):
	case !has("AS"):
		r.flag(Bandwidth, "m="+kind+" has no b=AS")
	case has("RS") != has("RR") && slices.ContainsFunc(m.Bandwidth, func(b pion.Bandwidth) bool { return b.Type != "AS" && b.Bandwidth == 0 }):
		r.flag(Bandwidth, "m="+kind+" turns RTCP off with only one of b=RS and b=RR").Expected = "both, from a UE that departs from the default"
	case has("RS") != has("RR"):
		r.doubt(Bandwidth, "m="+kind+" has only one of b=RS and b=RR", "the two are due only if the UE is configured for them")
	}
}

// dtmf excuses a clock rate that is missing among the events of the 488 or the offer that binds the UE, if any does.
func (r *review) dtmf(used []*pion.MediaDescription, binding *sip.Message) {
	const anyRate = 0
	eventsAt := func(m *pion.MediaDescription, rate int) bool {
		return slices.ContainsFunc(sdp.Formats(m), func(f sdp.Format) bool {
			return f.Codec == sdp.TelephoneEvent && (rate == anyRate || f.ClockRate == rate)
		})
	}
	possible := func(rate int) bool {
		return binding == nil || !slices.ContainsFunc(streamsOf(binding), func(m *pion.MediaDescription) bool { return eventsAt(m, anyRate) && !eventsAt(m, rate) })
	}
	for _, m := range used {
		for _, f := range sdp.Formats(m) {
			if f.IsCodec() && !eventsAt(m, f.ClockRate) && eventsAt(m, anyRate) && possible(f.ClockRate) {
				r.flag(DTMF, fmt.Sprintf("%s/%d has no telephone-event of its clock rate", clip(string(f.Codec)), f.ClockRate))
				break
			}
		}
	}
}

// mediaSecurity allows security as far as the access edge, where the P-CSCF has offered that.
func (r *review) mediaSecurity(c *callflow.Call, session *pion.SessionDescription, m *pion.MediaDescription) {
	has := func(key string) bool {
		_, inSession := session.Attribute(key)
		return inSession || len(attributes(m, key)) > 0
	}
	toEdge := has("3ge2ae")
	switch {
	case toEdge && (c.Binding == nil && r.served || c.Binding != nil && !c.Binding.MediaSecurity):
		r.flag(MediaSecurity, "a=3ge2ae, which the P-CSCF did not offer")
	case has("key-mgmt") || !toEdge && (has("crypto") || has("fingerprint") && m.MediaName.Media != "application"):
		r.flag(MediaSecurity, "m="+clip(m.MediaName.Media)+" has keys for end-to-end security")
	}
}

// answer judges the UE's answer to a callback.
func (r *review) answer(invite *callflow.Step, answer body.Part) {
	_, used := streams(answer.Content)
	for _, m := range used {
		r.bandwidth(m)
		if codecs := codecsOf(m); len(codecs) > 1 {
			r.flag(Answer, clip(fmt.Sprint("the answer keeps ", codecs)))
		}
		if usesPreconditions(m) && !invite.Supports("precondition") {
			r.flag(CallbackResponse, "the answer has preconditions, which the INVITE did not support").Expected = "no preconditions"
		}
	}
	if !r.has(Answer) {
		r.dtmf(used, invite.Message)
	}
}

func (r *review) unacceptable(res *callflow.Step) {
	if _, described := res.Part(body.SDP); !described && !strings.HasPrefix(res.Header.Get(sip.Warning), "301") {
		r.flag(Answer, "a 488 with neither SDP nor a Warning 301")
	}
}

// codecsOf lists a stream's audio codecs in its order of preference, each once.
func codecsOf(m *pion.MediaDescription) (codecs []sdp.Codec) {
	for _, f := range sdp.Formats(m) {
		if f.IsCodec() && !slices.Contains(codecs, f.Codec) {
			codecs = append(codecs, f.Codec)
		}
	}
	return codecs
}
