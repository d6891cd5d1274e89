package callflow

import (
	"hash/maphash"
	"net/netip"
	"time"

	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/trace"
)

// History is what the network has told a UE since its reset that binds its later requests.
type History struct {
	// Barred holds, for each P-CSCF, the 503 to an INVITE whose Retry-After keeps the UE away.
	Barred map[netip.AddrPort]*Step
	// RegisterBarred does the same for the refusal of an emergency REGISTER.
	RegisterBarred map[netip.AddrPort]*Step
	// Unavailable holds the responses that made the UE give a P-CSCF up (TS 24.229 5.1.2A.1.6, 5.1.1.2.1).
	Unavailable map[netip.AddrPort]*Step

	Challenge   *Transaction  // the latest emergency REGISTER that got a 401, until the next
	MinExpires  time.Duration // of the latest 423
	OfferedGIBA bool          // a 420 has said that the network lacks sec-agree
	// Refusals counts the emergency registrations in a row that failed with no Retry-After, since FirstRefusal.
	Refusals     int
	FirstRefusal time.Time
	// LastRegister is the latest emergency REGISTER, and EarlierRegister the one before it.
	// One that was granted is only an outline: its Binding has the rest.
	LastRegister, EarlierRegister *Transaction

	// The latest emergency INVITE with a location, and the latest AML, to be held against each other.
	Located *Step
	AML     *SMS

	tag uint64 // the hash of its latest INVITE's
}

func mark(at *map[netip.AddrPort]*Step, pcscf netip.AddrPort, response *Step) {
	if *at == nil {
		*at = map[netip.AddrPort]*Step{}
	}
	(*at)[pcscf] = response
}

// RetryAfter is the wait that a response asks for.
func (s *Step) RetryAfter() time.Duration {
	wait, _ := sip.Seconds(s.Header.Get(sip.RetryAfter))
	return wait
}

// transactionTimeout is timer B and timer F at the UE (TS 24.229 table 7.7.1).
func (r *Reader) transactionTimeout() time.Duration {
	if t1 := r.Settings.UE.Timers.T1; t1 > 0 {
		return 64 * t1
	}
	return 64 * 2 * time.Second
}

// concludeInvite takes the final response to an INVITE from the UE.
func (r *Reader) concludeInvite(c *Call) {
	u := c.UE
	if c.Answered() && u.attempt == c {
		u.attempt = nil
	}
	if hungUp := r.Driver.HungUp; c.Status() == 487 && c.Progress != nil && c.Cancel != nil {
		c.Abandoned = hungUp.After(c.Progress.Time()) && !hungUp.After(c.Cancel.Time())
	}
	if c.Status() != 503 {
		return
	}
	if c.RetryAfter() > 0 {
		mark(&u.Barred, c.PCSCF, c.Final)
	}
	if c.Unavailable = c.Binding != nil && (!c.Final.Header.Has(sip.RetryAfter) || c.RetryAfter() > r.transactionTimeout()); c.Unavailable {
		mark(&u.Unavailable, c.PCSCF, c.Final)
	}
}

// concludeRegister takes the final response to a REGISTER.
func (r *Reader) concludeRegister(reg *Registration, x *Transaction) {
	u, res := reg.UE, x.Final
	switch {
	case res.Status.Success():
		if r.bind(reg, x); u.LastRegister == x {
			u.LastRegister = x.outline()
		}
		u.Refusals = 0
	case res.Status == 420 && res.Header.Lists(sip.Unsupported, "sec-agree"):
		u.OfferedGIBA = true
	case res.Status == 423:
		u.MinExpires, _ = sip.Seconds(res.Header.Get(sip.MinExpires))
	case !reg.Emergency:
	case res.Status == 401:
		u.Challenge = x
	case res.Status == 305:
		mark(&u.Unavailable, reg.PCSCF, res)
	case res.Status >= 400 && res.RetryAfter() > 0 && (res.Status != 503 || res.RetryAfter() > r.transactionTimeout()):
		mark(&u.RegisterBarred, reg.PCSCF, res)
	case res.RetryAfter() == 0:
		if u.Refusals++; u.Refusals == 1 {
			u.FirstRefusal = res.Time()
		}
	}
}

func (r *Reader) bind(reg *Registration, x *Transaction) {
	held, contact := &reg.UE.Normal, x.Request.Contact().URI
	if reg.Emergency {
		held = &reg.UE.Emergency
	}
	if contact == "" { // only a query
		return
	}
	reg.Binding = reg.grant(x)
	reg.Binding.detach()
	if stale := *held != nil && x.Request.Deregisters() && contact != "*" && !contact.Same((*held).Contact); !stale {
		*held = reg.Binding
	}
}

// branchUse is the request that a branch was first seen in.
type branchUse struct {
	callID   string
	sequence uint32
	method   sip.Method
}

type branchKey struct {
	device trace.Device
	branch string
}

// reusesBranch reports whether the UE has had a request's branch in another one.
// A CANCEL shares that of its INVITE (RFC 3261 8.1.1.7).
func (r *Reader) reusesBranch(u *UE, s *Step) bool {
	sequence, method := s.CSeq()
	if method == sip.Cancel {
		return false
	}
	// Hashes, so that the table does not keep the messages alive.
	key := maphash.Comparable(r.seed, branchKey{u.Device, s.Via().Branch()})
	use := maphash.Comparable(r.seed, branchUse{s.CallID(), sequence, method})
	first, seen := r.branches.Get(key)
	r.branches.Put(key, use)
	return seen && first != use
}
