package suites

import (
	"strings"

	. "github.com/onsi/gomega"

	"github.com/imssim/imssim/behaviours"
	"github.com/imssim/imssim/rules"
	. "github.com/imssim/imssim/suites/lab"
)

// Each text says that it is a test, in case it should ever reach a person.
const (
	plainText  = "This is a test. No help is needed."
	secondText = "This is a second test. No help is needed."
	wideText   = "This is a test: Ελλάδα 救命 🚑"
)

// longText needs two parts, and characters of the extension table.
var longText = "This is a test [1] of a long text, at 5 € or ~6 $. " + strings.Repeat("No help is needed. ", 7) + "The end."

// RP causes (TS 24.011 table 8.4).
const transferRejected, temporaryFailure = 21, 41

var anySMS = behaviours.When{Method: "MESSAGE"}

func bySMS(clause string) Terms {
	return Clause(clause).Given(Capable(CanSMS)).About("sms.*").With(Dialling(func(s Settings) []rules.Number {
		emergency, _ := s.Dials()
		return []rules.Number{"an SMS to " + emergency}
	}))
}

// emergencySMS sends a text to the emergency number, and sees it through.
func emergencySMS(l *Lab, text string) {
	message := l.UE.SendSMS(l.EmergencyNumber, text)
	Expect(message).To(ArriveAsWritten())
	Expect(message).To(HaveItsReportAnswered())
	Expect(message).To(BeDelivered())
}

func sends(text string) func(*Lab) { return func(l *Lab) { emergencySMS(l, text) } }

var (
	_ = Case("sms.emergency", "sends an SMS to an emergency number", bySMS("TS 24.341 5.3.1.2"), sends(plainText))
	_ = Case("sms.long", "sends a long SMS to an emergency number in parts", bySMS("TS 23.040 9.2.3.24.1"), sends(longText))
	_ = Case("sms.unicode", "sends an SMS with characters beyond the default alphabet", bySMS("TS 23.040 9.2.3.16"), sends(wideText))
)

var _ = Case("sms.temporary-failure", "repeats an SMS after a temporary failure", bySMS("TS 23.040 9.2.3.6"), func(l *Lab) {
	l.PCSCF.Once(anySMS, behaviours.RefuseSMS{Cause: temporaryFailure})
	message := l.UE.SendSMS(l.EmergencyNumber, plainText)
	Expect(message).To(ArriveAsWritten())
	Expect(message).To(HaveItsReportAnswered())
	Expect(message).To(BeRepeated())
	Expect(message).To(BeDelivered())
})

var _ = Case("sms.refused", "takes the refusal of an SMS, and sends the user's next", bySMS("TS 24.341 5.3.1.2"), func(l *Lab) {
	l.PCSCF.Once(anySMS, behaviours.RefuseSMS{Cause: transferRejected})
	first := l.UE.SendSMS(l.EmergencyNumber, plainText)
	if Expect(first).To(HaveItsReportAnswered()); !first.Refused() {
		l.Inconclusive("another SMS came first, and got the refusal")
	}
	emergencySMS(l, secondText)
})

var _ = Case("sms.in-call", "sends an SMS during an emergency call, which goes on",
	Clause("TS 24.341 5.3.1.2, TS 24.229 5.1.6.9").Given(Capable(CanSMS)).With(waitsForQuiet).About("sms.*"), func(l *Lab) {
		call := emergencyCall(l)
		emergencySMS(l, plainText)
		Expect(call).To(StayUp())
		release(l, call)
	})

var locating = Clause("TS 103 625").Given(SendingAML(), hasPosition).With(waitsForQuiet).About("aml.*")

// callWithAML keeps the call up while the UE looks for a fix, and then waits as long again, as some send only afterwards.
func callWithAML(l *Lab) *Call {
	call := emergencyCall(l)
	call.MaybeAML()
	Expect(call).To(StayUp())
	release(l, call)
	Expect(call).To(ComeWithAML())
	return call
}

var _ = Case("sms.aml", "sends its position by AML with an emergency call", locating, func(l *Lab) { callWithAML(l) })

var _ = Case("sms.aml-pidf", "gives the same place by AML as in its INVITE", locating.Given(KnownLocation()), func(l *Lab) {
	if _, _, ok := callWithAML(l).Invite().Position(); !ok {
		l.Inconclusive("the INVITE has no position to hold the AML against")
	}
})
