package ue

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/imssim/imssim/internal/config"
	"github.com/imssim/imssim/internal/payload/imsxml"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/sip/body"
	"github.com/imssim/imssim/internal/sip/identity"
)

// registration is the normal or the emergency one, from its first REGISTER on.
type registration struct {
	bearer    // protected, once there are security associations
	plain     bearer
	emergency bool
	dialog    sip.Dialog
	asked     time.Duration
	giba      bool
	answer    string // the Authorization of the next REGISTER
	challenge *challenge
	agreement agreement

	granted      time.Time
	lifetime     time.Duration
	path, gruu   sip.URI
	identities   []sip.URI
	serviceRoute []string
}

func (r *registration) valid() bool { return r != nil && time.Since(r.granted) < r.lifetime }

// untilHalfLife is negative once a refresh is due.
func (r *registration) untilHalfLife() time.Duration { return r.lifetime/2 - time.Since(r.granted) }

// attach makes the normal registration. A refusal is the network's business, and no error.
func (h *handset) attach() error {
	if !h.settings.UE.SIM || h.settings.UE.Limited {
		return nil
	}
	b, err := h.openBearer(h.pcscfs[0], h.settings.UE.Access.WLAN())
	if err != nil {
		return err
	}
	r := h.newRegistration(b, false)
	if _, err := h.register(r); err != nil || !r.valid() {
		return err
	}
	h.normal = r
	h.subscribe(r)
	return nil
}

func (h *handset) newRegistration(b bearer, emergency bool) *registration {
	identity := sip.URI("sip:" + h.subscriber.PrivateIdentity())
	if !strings.Contains(string(identity), "@") {
		identity += sip.URI("@" + h.subscriber.Domain())
	}
	return &registration{
		bearer: b, plain: b, emergency: emergency, asked: 600000 * time.Second, // TS 24.229 5.1.1.2.1
		dialog: sip.Dialog{
			CallID: sip.NewToken(), Target: sip.URI("sip:" + h.subscriber.Domain()),
			Local: identity.Bracketed() + ";tag=" + sip.NewToken(), Remote: identity.Bracketed(),
		},
	}
}

// register runs a registration or a refresh, and returns the last response, if any.
func (h *handset) register(r *registration) (*sip.Message, error) {
	limit := h.settings.Patience.Respond
	if r.emergency {
		limit = cmp.Or(h.settings.UE.Timers.EmergReg, 10*time.Second) // TS 24.229 5.1.6.1
	}
	const rounds = 6
	refused := 0
	var res *sip.Message
	for range rounds {
		req, err := h.registerRequest(r)
		if err != nil {
			return nil, err
		}
		if res = h.ask(req, r.bearer, limit); res == nil {
			break
		}
		switch {
		case res.Status == 401:
			if err := h.authenticate(r, res); err != nil {
				return res, err
			}
			if refused++; r.answer == "" {
				refused = 0
			} else if refused > h.falseChallenges {
				return res, nil
			}
		case res.Status == 423:
			r.asked, _ = sip.Seconds(res.Header.Get(sip.MinExpires))
		case res.Status == 420 && res.Header.Lists(sip.Unsupported, "sec-agree") && h.settings.UE.Can(config.GIBA) && !r.giba:
			r.giba = true // TS 24.229 5.1.1.5.3
		case res.Status.Success():
			r.accept(res)
			return res, nil
		default:
			return res, nil
		}
	}
	return res, nil
}

// refresh reports whether a registration was renewed, or after a refusal replaced (TS 24.229 5.1.1.4.1).
func (h *handset) refresh(r *registration) bool {
	res, _ := h.register(r)
	if res != nil && slices.Contains([]sip.Status{403, 408, 500, 504}, res.Status) {
		r.challenge = nil
		res, _ = h.register(r)
	}
	return res != nil && res.Status.Success()
}

func (h *handset) registerRequest(r *registration) (*sip.Message, error) {
	req := r.dialog.Request(sip.Register)
	if !r.giba {
		if err := h.authorize(r, req); err != nil {
			return nil, err
		}
	}
	contact := h.contact(r.bearer)
	if r.emergency {
		contact.URI += ";sos" // TS 24.229 5.1.6.2
	}
	if !r.emergency && h.settings.UE.Can(config.SMS) {
		contact.Params += ";" + sip.FeatureSMS // TS 24.341 5.3.1.1
	}
	return req.With(sip.Contact, contact.String()).With(sip.Expires, sip.FormatSeconds(r.asked)).With(sip.Supported, "path, gruu"), nil
}

// The ICSI of multimedia telephony, and its feature tag (TS 24.173 5.2).
const (
	mmtel    = "urn:urn-7:3gpp-service.ims.icsi.mmtel"
	mmtelTag = `+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mmtel"`
)

const imeiURN = "urn:gsma:imei:"

func (h *handset) imei() string {
	return cmp.Or(identity.IMEI(imeiURN+h.settings.UE.Identity), testIMEI)
}

func (h *handset) contact(b bearer) sip.Address {
	uri := strings.Replace(string(b.flow.URI()), ":", ":"+h.contactUser+"@", 1)
	return sip.Address{URI: sip.URI(uri), Params: sip.Params(`+sip.instance="<` + imeiURN + h.imei() + `>";` + mmtelTag + h.features())}
}

func (r *registration) accept(res *sip.Message) {
	r.granted, r.agreement.established = time.Now(), true
	r.lifetime, _ = res.Expiry(res.Contact())
	if path := res.Addresses(sip.Path); len(path) > 0 {
		r.path = path[len(path)-1].URI
	}
	r.serviceRoute = res.Header.List(sip.ServiceRoute)
	r.identities, r.gruu = nil, sip.URI(res.Contact().Params.Get("pub-gruu"))
	for _, a := range slices.Concat(res.Addresses(sip.AssociatedURI), []sip.Address{res.To()}) {
		r.identities = append(r.identities, a.URI)
	}
}

// request starts a request outside any dialog, on a registration (TS 24.229 5.1.2A.1.1).
func (r *registration) request(method sip.Method, target sip.URI) *sip.Message {
	d := sip.Dialog{
		CallID: sip.NewToken(), Target: target, Routes: append([]string{r.flow.PeerURI().Bracketed()}, r.serviceRoute...),
		Local: r.identities[0].Bracketed() + ";tag=" + sip.NewToken(), Remote: target.Bracketed(),
	}
	return r.agreement.verify(d.Request(method).With(sip.PreferredIdentity, r.identities[0].Bracketed()))
}

// subscribe is for the normal registration only (TS 24.229 5.1.1.3, 5.1.6.3).
func (h *handset) subscribe(r *registration) {
	contact := h.contact(r.bearer)
	if r.emergency {
		contact.URI += ";sos"
	}
	req := r.request(sip.Subscribe, r.identities[0]).With(sip.Event, "reg").With(sip.Expires, "600000").With(sip.Contact, contact.String())
	if res := h.ask(req, r.bearer, h.settings.Patience.Respond); res != nil && res.Status.Success() {
		h.until(h.settings.Patience.Respond, func() bool { return h.notified == req.CallID() })
	}
}

// deregistered reacts to the network ending the normal registration. An emergency
// call goes on (TS 24.229 5.1.6.2), and the UE registers again after it (R.2.2.6.1).
func (h *handset) deregistered() {
	h.normal = nil
	h.begin(func() {
		h.at(lostRegistration, nil)
		if h.until(forever, func() bool { return len(h.intents) == 0 }) && !h.off {
			_ = h.attach() // it worked before, and nobody waits for it
		}
	})
}

// emergencyBody reads the 3GPP XML body of a response, if its type is emergency.
func emergencyBody(res *sip.Message) (imsxml.AlternativeService, bool) {
	part, _ := res.Part(body.IMS)
	service, err := imsxml.Parse(part.Content)
	return service, err == nil && service.Type == imsxml.Emergency
}

func asksToRegister(res *sip.Message) bool {
	service, _ := emergencyBody(res)
	return service.Type == imsxml.Restoration && service.Action == imsxml.InitialRegistration
}
