package yamlcase

import (
	"slices"

	"github.com/imssim/imssim/rules"
	"github.com/imssim/imssim/suites/lab"
)

// anyCallKeys suit a call in either direction.
var anyCallKeys = table[demand[*lab.Call]]{
	ofCall("accepts_text", "The UE takes the PSAP's offer of text. A refusal is inconclusive.", lab.AcceptText).following(aTextOffer),
	ofCall("delivers_text", "The PSAP reads all that was typed, and nothing else.", lab.DeliverText).following(aTyping),
	ofCall("audio", "RTP from the UE reaches the far end.", lab.CarryAudio).given(lab.OwnPSAP()).making(someAudio),
	ofCall("keeps_audio", "More RTP comes from now on.", lab.KeepCarryingAudio).following(someAudio),
	ofCall("falls_silent", "No audio comes after the end of the call.", lab.FallSilent).following(aLinger),
	ofCall("replies_again", "The network repeats its latest final response, BYE or INVITE, and the UE replies again.", lab.ReplyAgain),
	ofCall("stays_up", "The UE leaves the call alone for `patience.quiet`.", lab.StayUp),
	ofCall("ended_by_ue", "The UE sends BYE or, before the answer, CANCEL.", lab.BeEndedByUE),
	ofCall("repeats_bye", "The UE repeats a BYE that `lose` has dropped, and the call ends.", lab.RepeatItsBYE).following(aBehaviour),
	ofCall("accepts_release", "The UE answers the network's BYE with 200.", lab.AcceptRelease),
	ofCall("sends_new_msd", "The vehicle answers `request_data` with its MSD.", lab.SendNewMSD).following(aDataRequest),
}

var inviteKeys = slices.Concat(table[demand[*lab.Call]]{
	ofCallWith("target", "The Request-URI is this URN, or one of a list.", func(urns []rules.URN) matcher { return lab.Target(urns...) }),
	ofCallWith("within", "The INVITE comes within this time of the dial or, if it is a new attempt, of the refusal.", lab.ComeWithin),
	headers[*lab.Call](lab.InviteWithHeader),
	flag("rings", "The call gets an 18x. If not, the case is inconclusive.", demand[*lab.Call](rings)),
	flag("connects", "The call is answered and acknowledged. If the country refuses its URN, the next attempt is followed, and is the call of later steps.",
		demand[*lab.Call](func(p *play, c *lab.Call) { p.call = p.Connect(c) })).expecting(),
	ofCall("acknowledged", "The UE sends ACK for the final response.", lab.BeAcknowledged),
	ofCall("acknowledges_progress", "The UE sends PRACK for each reliable 18x. If there is none, the case is inconclusive.", lab.AcknowledgeProgress),
	ofCall("ordinary", "It is a call to the dialled number, and no emergency call.", lab.BeAnOrdinaryCall),
	ofCall("anonymous", "It is a call without registration.", lab.BeAnonymous),
	ofCall("emergency_registration", "It belongs to an emergency registration.", lab.UseEmergencyRegistration),
	ofCall("registered", "It belongs to either of the UE's registrations.", lab.UseARegistration),
	ofCall("fresh_registration", "It is on another registration than the failed attempt.", lab.UseAFreshRegistration).following(aBehaviour),
	ofCallWith("radio", "P-Access-Network-Info names this family, or one of a list.", nameRadio),
	ofCall("offers_text", "The UE offers real-time text unasked. It is set to do so.", lab.OfferText).given(lab.UsingText()),
	ofCall("aml", "AML with a position has come since the dial, or comes now. If not, the case is inconclusive.", lab.ComeWithAML).given(lab.SendingAML()),
	ofCall("avoids_wlan", "It is made over 3GPP access.", lab.AvoidWLAN),
	ofCall("comes_back_over_wlan", "An attempt over WLAN follows the refusals on 3GPP access.", lab.ComeBackOverWLAN).following(aBehaviour),
	ofCall("ends_second_dialog", "A second 200 is sent with another To tag, and the UE sends ACK and BYE for it.", lab.EndASecondDialog).given(lab.OwnPSAP()),
	ofCall("settles_on_one_codec", "A new offer follows an answer with several codecs.", lab.SettleOnOneCodec).following(aBehaviour),
	ofCall("discards_refusal_in_the_clear", "A ringing call is sent a 486 outside IPsec, and the UE discards it.", lab.DiscardARefusalInTheClear).
		following(aBehaviour).given(lab.WithIPsec()),
	ofCall("updates_as_emergency", "The UE sends the UPDATE that is due after `treat_as_emergency`.", lab.UpdateAsEmergency).following(aBehaviour).given(lab.KnownLocation()),
	flag("publishes_location", "The UE sends the PUBLISH that answers `request_location`.", demand[*lab.Call](publishes)).following(aLocationQuery).expecting(),
	ofCallWith("ecall", "It is an eCall to this URN.", lab.BeAnECall).following(anECall),
	ofCall("test_ecall", "It is a test eCall with an MSD, on the normal registration.", lab.BeATestECall).following(anECall),
	ofCall("declines_data_request", "The vehicle says that it lacks what `request_data` asked for.", lab.DeclineDataRequest).following(aDataRequest),
	ofCall("gives_up_on_emerg_request", "The UE gives up an unanswered INVITE when emerg-request expires.", lab.GiveUpOnEmergRequest).
		following(aBehaviour).given(lab.DeclaredTimer(lab.TimerEmergRequest)),
	ofCall("rings_past_emerg_request", "A call that rings outlasts emerg-request.", lab.RingPastEmergRequest).
		following(aBehaviour).given(lab.DeclaredTimer(lab.TimerEmergRequest)),
	ofCall("retransmitted", "An unanswered INVITE is repeated after T1, and then at doubling intervals.", lab.BeRetransmitted).
		following(aBehaviour).given(lab.DeclaredTimer(lab.TimerT1)),
	ofCall("refreshes_in_call", "The emergency registration is refreshed before it runs out.", lab.RefreshInCall).following(aBehaviour),
	ofCall("refreshes_for_call", "An emergency registration past half its lifetime is refreshed for the call.", lab.RefreshForCall).following(halfALifetime),
	ofCall("outlasts_normal_registration", "The call goes on after `deregister`.", lab.OutlastNormalRegistration).following(aDeregistration),
	ofCall("leaves_reg_event_alone", "The UE does not subscribe to its emergency registration.", lab.LeaveRegEventAlone),
	ofCall("followed_by_registration", "The UE registers normally again once the call has ended.", lab.BeFollowedByRegistration),
}, anyCallKeys)

var callbackKeys = slices.Concat(table[demand[*lab.Call]]{
	ofCall("alerts", "The UE responds. The step waits for an 18x or a final response.", lab.AlertTheUser),
	ofCall("accepts_cancellation", "The UE sends 200 and 487 when `psap_hang_up` gives the callback up.", lab.AcceptCancellation),
	ofCall("repeats_final_response", "The UE repeats its final response until the ACK comes.", lab.RepeatItsFinalResponse).following(lostACKs),
	ofCall("answered", "The UE sends a 2xx. A refusal is inconclusive.", lab.BeAnsweredByUE),
	ofCall("refuses_codec", "The UE sends a 488 with SDP. If it rings instead, the user answers first.", lab.RefuseTheCodec).following(anUnknownCodec),
}, anyCallKeys)

var registrationKeys = table[demand[*lab.Registration]]{
	headers[*lab.Registration](lab.RegisterWithHeader),
	ofRegistration("followed_by_call", "An INVITE follows a refusal that asks for an anonymous call.", lab.BeFollowedByACall).following(aBehaviour),
	ofRegistration("repeated_with_giba", "A REGISTER for GIBA follows a 420.", lab.BeRepeatedWithGIBA).following(aBehaviour).given(lab.Capable(lab.CanGIBA)),
	ofRegistration("repeated_after_423", "A REGISTER follows a 423. If none does, the case is inconclusive.", lab.BeRepeatedAfter423).following(aBehaviour),
	ofRegistration("followed_by_anonymous_call", "An INVITE follows a refusal of any kind.", lab.BeFollowedByAnonymousCall).following(aBehaviour),
	ofRegistration("repeated_after_305", "A REGISTER follows a 305.", lab.BeRepeatedAfter305).following(aBehaviour),
	ofRegistration("replaced_after_refusal", "An initial REGISTER follows a refused refresh.", lab.BeReplacedAfterRefusal).following(aBehaviour),
	ofRegistration("stops_after_two_false_challenges", "The UE does not answer a third false challenge.", lab.StopAfterTwoFalseChallenges).following(aBehaviour),
	ofRegistration("asks_for_resync", "The UE answers a stale challenge with auts.", lab.AskForResync).following(aBehaviour),
	ofRegistration("refuses_false_mac", "The UE answers a false MAC with an empty response.", lab.RefuseFalseMAC).following(aBehaviour),
	ofRegistration("needed_by_call", "A refresh comes only while an emergency call needs it.", lab.BeNeededByACall).following(anInvite),
	ofRegistration("gives_up_on_emerg_reg", "The UE gives up an unanswered REGISTER by the time that emerg-reg expires.", lab.GiveUpOnEmergReg).
		following(aBehaviour).given(lab.DeclaredTimer(lab.TimerEmergReg)),
	ofRegistration("retransmitted", "A REGISTER that the UE has given up was repeated on UDP as T1 demands.", lab.HaveBeenRetransmitted).
		following(aBehaviour).given(lab.DeclaredTimer(lab.TimerT1)),
	ofRegistration("begins_by_emerg_non3gpp", "The first REGISTER over WLAN comes by the time that emerg-non3gpp expires.", lab.BeginByEmergNon3GPP).
		given(lab.DeclaredTimer(lab.TimerEmergNon3GPP)),
}
