// A lab's own case, written on imssim's public packages alone.
package acme

import (
	"testing"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/imssim/imssim/behaviours"
	"github.com/imssim/imssim/rules"
	. "github.com/imssim/imssim/suites/lab"
)

func TestLab(t *testing.T) { Run(t, "lab.yaml") }

var _ = Case("acme.busy-twice", "reaches the police although two attempts are refused", Clause("ACME-7 4.2"), func(l *Lab) {
	l.PCSCF.Once(behaviours.EmergencyInvite(), behaviours.Reject{Status: 486})
	l.PCSCF.Once(behaviours.EmergencyInvite(), behaviours.Reject{Status: 500})
	l.UE.Dial("110")

	By("being refused twice")
	first := l.NextInvite()
	Expect(first).To(BeAcknowledged())
	Expect(l.NextInvite()).To(BeAcknowledged())

	By("getting through in good time")
	third := l.Connect(l.NextInvite())
	Expect(third).To(Target(rules.Police))
	Expect(third).To(CarryAudio())
	Expect(third.Invite().Time()).To(BeTemporally("~", first.Invite().Time(), 20*time.Second))
	Expect(third.Invite().Header("User-Agent")).NotTo(BeEmpty())
})
