package callflow

import (
	"net/netip"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/imssim/imssim/internal/payload/imsxml"
	"github.com/imssim/imssim/internal/security/secagree"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/sip/body"
)

// Registration runs from a first REGISTER, through any challenges, to its outcome.
type Registration struct {
	*Procedure
	// Emergency goes by what the UE meant: sos on the wrong side of the bracket
	// is one fault, and should not make every later step a fault too.
	Emergency    bool
	Transactions []*Transaction
	PCSCF        netip.AddrPort // its unprotected address
	Refreshes    *Binding       // that it renews, if any
	Binding      *Binding       // what it was granted
	Answers      *Transaction   // whose 401 the latest REGISTER answers, if any
	InCall       bool           // it began while an emergency call was up, or being tried
	Followed     bool           // by an emergency call, after it failed
}

// Latest is the latest REGISTER.
func (r *Registration) Latest() *Transaction { return r.Transactions[len(r.Transactions)-1] }

// Concluded reports whether the network has accepted or refused it.
func (r *Registration) Concluded() bool {
	status := r.Latest().Status()
	return status.Final() && !slices.Contains([]sip.Status{401, 407, 423}, status)
}

// AsksAnonymous reports whether it was refused with the request to call without
// registering (TS 24.229 5.1.6.2).
func (r *Registration) AsksAnonymous() bool {
	status := r.Latest().Status()
	if status != 403 && status != 420 {
		return false
	}
	service, ok := emergencyService(r.Latest().Final.Message)
	return ok && service.Action == imsxml.AnonymousEmergencyCall
}

// Agreement returns the Security-Server of the latest challenge, or of the
// binding that is being refreshed.
func (r *Registration) Agreement() secagree.List {
	for _, x := range slices.Backward(r.Transactions) {
		if x.Status() == 401 {
			server, _ := secagree.Parse(x.Final.Header.Values(sip.SecurityServer)...)
			return server
		}
	}
	if r.Refreshes != nil {
		return r.Refreshes.Server
	}
	return nil
}

// Binding is a registration that was granted.
type Binding struct {
	Emergency        bool
	CallID           string
	Registrar        sip.URI
	PCSCF            netip.AddrPort
	Source           netip.AddrPort // of the REGISTER that was accepted
	FirstSource      netip.AddrPort // of the REGISTER that began it
	Granted          time.Time
	Lifetime         time.Duration
	Path             sip.URI   // the last entry
	Identities       []sip.URI // first the one in To, then those of P-Associated-URI
	Contact          sip.URI
	Features         string  // the Contact's parameters
	GRUU             sip.URI // the public one, if any
	ServiceRoute     []sip.Address
	Nonce            string // of the challenge that it rests on
	NonceCount       uint64 // the last that was used with it
	HasAuthorization bool   // its REGISTER had, so it is not by GIBA
	Refresh          *Step  // the first REGISTER that set out to renew it
	Renewed          bool   // its REGISTER was plainly a refresh, and no initial registration
	MediaSecurity    bool   // the P-CSCF offered it (TS 24.229 7.2A.7)

	Server     secagree.List // nil without IPsec
	Client     secagree.List // the UE's offer that those associations came from
	ServerPort uint16        // the UE's protected one

	used bool // by an emergency call
}

// InForce reports whether the binding, which may be nil, holds at a time.
func (b *Binding) InForce(at time.Time) bool { return b != nil && at.Before(b.Expires()) }

// Expires is when the binding runs out.
func (b *Binding) Expires() time.Time { return b.Granted.Add(b.Lifetime) }

// Reaches reports whether a Contact leads to the registered address, or is a GRUU.
func (b *Binding) Reaches(contact sip.URI) bool {
	got, literal := contact.AddrPort()
	want, _ := b.Contact.AddrPort()
	return contact.Params().Has("gr") && b.GRUU != "" || got == want && (literal || strings.EqualFold(contact.Host(), b.Contact.Host()))
}

// refreshedBy tells a refresh of the binding, which may be nil, from a new
// registration (RFC 3261 10.2): that comes from another address (TS 24.229 5.1.6.2A),
// or in the clear with no nonce (5.1.1.2.2), or has nothing to tie it to the binding.
func (b *Binding) refreshedBy(s *Step) bool {
	if !b.InForce(s.Time()) || b.Source.Addr() != s.Event.Source.Addr() {
		return false
	}
	nonce, authorizes := sip.AuthParams(s.Header.Get(sip.Authorization)).Lookup("nonce")
	afresh := b.Nonce != "" && authorizes && nonce == "" && !s.Event.Protected
	return !afresh && (b.CallID == s.CallID() || b.Nonce != "" && nonce == b.Nonce)
}

// HalfLife is when half of the lifetime has passed.
func (b *Binding) HalfLife() time.Time { return b.Granted.Add(b.Lifetime / 2) }

func (r *Registration) grant(x *Transaction) *Binding {
	req, res := x.Request, x.Final
	contact := req.Contact()
	granted := grantedContact(contact, res.Message)
	b := &Binding{
		Emergency: r.Emergency, CallID: req.CallID(), Registrar: req.URI, PCSCF: r.PCSCF, Source: req.Event.Source, used: r.Refreshes != nil,
		Granted: res.Time(), Lifetime: lifetime(req.Message, res.Message, contact, granted), Identities: []sip.URI{req.To().URI},
	}
	b.Contact, b.Features, b.ServiceRoute = contact.URI, string(contact.Params), res.Addresses(sip.ServiceRoute)
	b.FirstSource, b.HasAuthorization = r.Opening().Event.Source, req.Header.Has(sip.Authorization)
	credentials := sip.AuthParams(req.Header.Get(sip.Authorization))
	b.Nonce, b.NonceCount = credentials.Get("nonce"), NonceCount(credentials)
	b.GRUU = sip.URI(granted.Params.Get("pub-gruu"))
	b.Renewed = r.Refreshes != nil && sip.AuthParams(r.Opening().Header.Get(sip.Authorization)).Get("nonce") != ""
	b.MediaSecurity = r.Refreshes != nil && r.Refreshes.MediaSecurity || slices.ContainsFunc(r.Transactions, func(x *Transaction) bool {
		return x.Final != nil && strings.Contains(strings.Join(x.Final.Header.Values(sip.SecurityServer), ","), "mediasec")
	})
	if path := res.Addresses(sip.Path); len(path) > 0 {
		b.Path = path[len(path)-1].URI
	}
	for _, a := range res.Addresses(sip.AssociatedURI) {
		b.Identities = append(b.Identities, a.URI)
	}
	if b.Server = r.Agreement(); b.Server != nil {
		if r.Refreshes != nil && len(r.Transactions) == 1 {
			b.Client, b.ServerPort = r.Refreshes.Client, r.Refreshes.ServerPort
		} else if client, _ := secagree.Parse(req.Header.Values(sip.SecurityClient)...); len(client) > 0 {
			b.Client, b.ServerPort = client, client[0].PortS
		}
	}
	return b
}

// lifetime is what a 200 grants to the contact of its REGISTER (RFC 3261 10.2.4).
func lifetime(req, res *sip.Message, contact, granted sip.Address) time.Duration {
	asked, ok := req.Expiry(contact)
	if !ok {
		asked = time.Hour
	}
	if given, ok := res.Expiry(granted); ok && asked > 0 {
		return given
	}
	return asked
}

// grantedContact finds a REGISTER's contact among those of its 200.
func grantedContact(contact sip.Address, res *sip.Message) sip.Address {
	for _, a := range res.Addresses(sip.Contact) {
		if a.URI.Same(contact.URI) && a.MarksEmergency() == contact.MarksEmergency() {
			return a
		}
	}
	return sip.Address{}
}

// emergencyService reads the 3GPP XML body of a response, if its type is emergency.
func emergencyService(res *sip.Message) (imsxml.AlternativeService, bool) {
	part, ok := res.Part(body.IMS)
	if !ok {
		return imsxml.AlternativeService{}, false
	}
	service, err := imsxml.Parse(part.Content)
	return service, err == nil && service.Type == imsxml.Emergency
}

func (b *Binding) isCalled(callID string) bool { return b != nil && b.CallID == callID }

// NonceCount reads nc, and gives 0 if there is none.
func NonceCount(credentials sip.Params) uint64 {
	count, _ := strconv.ParseUint(credentials.Get("nc"), 16, 32)
	return count
}
