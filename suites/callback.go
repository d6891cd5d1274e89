package suites

import (
	. "github.com/onsi/gomega"

	. "github.com/imssim/imssim/suites/lab"
)

// Clause 5.1.6 asks nothing of a UE for a callback: it is a terminating call like any other.
var _ = Case("callback.answered", "takes the PSAP's callback after an emergency call",
	Clause("TS 24.229 5.1.4.1, 5.1.2A.2, RFC 7090 4").Given(OwnPSAP()).About("callback.*", "sip.response", "sdp.answer"), func(l *Lab) {
		release(l, emergencyCall(l))

		answer(l, l.PSAP.CallBack())
	})

var _ = Case("callback.extensions", "takes a callback that offers reliable responses, preconditions and a session timer",
	Clause("TS 24.229 5.1.4.1, 6.1.3, RFC 3262 3, RFC 4028 9").Given(OwnPSAP()).About("callback.*", "sip.response", "sip.session-timer", "sdp.answer"), func(l *Lab) {
		release(l, emergencyCall(l))

		answer(l, l.PSAP.CallBackWithExtensions())
	})

var _ = Case("callback.no-codec", "refuses a callback in a codec that it lacks, and says which it has",
	Clause("TS 24.229 6.1.3").Given(OwnPSAP()).About("sdp.answer"), func(l *Lab) {
		release(l, emergencyCall(l))

		Expect(l.PSAP.CallBackWithUnknownCodec()).To(RefuseTheCodec())
	})

func answer(l *Lab, callback *Call) {
	Expect(callback).To(AlertTheUser())
	l.UE.Answer(callback)
	Expect(callback).To(BeAnsweredByUE())
	Expect(callback).To(CarryAudio())
}
