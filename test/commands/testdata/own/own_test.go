// Cases that end in every way that a case can.
package own

import (
	"testing"

	"github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/imssim/imssim/behaviours"
	. "github.com/imssim/imssim/suites/lab"
)

func TestLab(t *testing.T) { Run(t, "") }

func call(l *Lab) *Call {
	l.UE.Dial(l.EmergencyNumber)
	return l.Connect(l.NextInvite())
}

var (
	terms = Clause("ACME-1 1")

	_ = Case("own.assertion", "a", terms, func(l *Lab) { Expect(call(l).Invite().Header("Priority")).To(Equal("emergency")) })
	_ = Case("own.negated", "b", terms, func(l *Lab) { Expect(call(l)).NotTo(UseEmergencyRegistration()) })
	_ = Case("own.panic", "c", terms, func(l *Lab) { call(l); panic("a slip") })
	_ = Case("own.misuse", "d", terms, func(l *Lab) { Expect(call(l).Invite()).To(BeAnonymous()) })
	_ = Case("own.never-fired", "e", terms, func(l *Lab) {
		l.PCSCF.Once(behaviours.When{Method: "MESSAGE"}, behaviours.Silence{})
		call(l)
	})
	_ = Case("own.empty", "f", terms, func(*Lab) {})
	_ = Case("own.skip", "g", terms, func(*Lab) { ginkgo.Skip("not today") })
	_ = Case("own.failover", "h", terms, func(l *Lab) {
		l.PSAP.Once(behaviours.Invite(), behaviours.Silence{})
		Expect(call(l)).To(CarryAudio())
	})
)
