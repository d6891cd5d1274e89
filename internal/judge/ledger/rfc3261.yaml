- clause: RFC 3261 8.1.1
  requirement: Every request has To, From, CSeq, Call-ID, Max-Forwards and Via.
  level: shall
  judged_by: [sip.syntax, sip.mandatory]
- clause: RFC 3261 8.1.1.1
  requirement: A request that begins a call names the same target in its Request-URI and in To.
  level: should
  judged_by: [invite.to]
- clause: RFC 3261 8.1.1.1
  requirement: A request outside a dialog lists the preloaded route in Route, and keeps its target as the Request-URI.
  level: shall
  judged_by: [invite.route, invite.request-uri]
- clause: RFC 3261 8.1.1.2
  requirement: The UE understands SIP URIs.
  level: shall
  judged_by: [sip.route, callback.answered]
- clause: RFC 3261 8.1.1.2
  requirement: A request outside a dialog has no tag in To.
  level: shall
  judged_by: [sip.dialog, sip.mandatory]
- clause: RFC 3261 8.1.1.2, 8.1.1.8, 8.1.2, 10.2.1, 12.1
  requirement: A UE that uses TLS or is given a SIPS URI keeps to SIPS and TLS from then on.
  level: shall
  why_not: An emergency call goes to a service URN, and a P-CSCF on 3GPP access hands out no SIPS URI.
- clause: RFC 3261 8.1.1.3
  requirement: A caller that hides its identity gives Anonymous as its name, with a URI that reveals nothing.
  level: should
  judged_by: [anonymous.from]
- clause: RFC 3261 8.1.1.3
  requirement: From has a tag of the UE's own making, which is new for each call.
  level: shall
  judged_by: [sip.mandatory, sip.unique]
- clause: RFC 3261 8.1.1.4
  requirement: All messages of one dialog share one Call-ID.
  level: shall
  judged_by: [sip.dialog, sip.response]
- clause: RFC 3261 8.1.1.4
  requirement: A new call or registration has a Call-ID that has not been used for anything else.
  level: shall
  judged_by: [sip.unique]
- clause: RFC 3261 8.1.1.4
  requirement: Call-IDs come from a cryptographic source of randomness.
  level: should
  why_not: A few values do not show how they were drawn.
- clause: RFC 3261 8.1.1.5
  requirement: CSeq names the method of its request.
  level: shall
  judged_by: [sip.syntax]
- clause: RFC 3261 8.1.1.5
  requirement: The CSeq number is below 2^31.
  level: shall
  judged_by: [sip.mandatory]
- clause: RFC 3261 8.1.1.6
  requirement: Every request has Max-Forwards.
  level: shall
  judged_by: [sip.mandatory]
- clause: RFC 3261 8.1.1.6
  requirement: Max-Forwards starts at 70.
  level: should
  judged_by: [sip.recommended]
- clause: RFC 3261 8.1.1.7
  requirement: Via names SIP 2.0, and has a branch that starts with z9hG4bK.
  level: shall
  judged_by: [sip.mandatory]
- clause: RFC 3261 8.1.1.7
  requirement: Each request has a branch of its own, apart from a CANCEL and the ACK of a failure.
  level: shall
  judged_by: [sip.unique]
- clause: RFC 3261 8.1.1.8, 12.1.2
  requirement: An INVITE has a Contact with a single SIP or SIPS URI.
  level: shall
  judged_by: [sip.mandatory]
- clause: RFC 3261 8.1.1.8, 12.1.2
  requirement: The Contact of an INVITE reaches the UE, also from outside the dialog.
  level: shall
  judged_by: [anonymous.contact, invite.contact]
- clause: RFC 3261 8.1.1.9
  requirement: A request lists in Supported the extensions that the response may use.
  level: should
  why_not: Only the UE knows which extensions it has, and one that lists none may have none.
- clause: RFC 3261 8.1.1.9
  requirement: Supported, Require and Proxy-Require hold only option tags from standards-track RFCs. An unknown tag that does not look private only warns.
  level: shall
  judged_by: [sip.option-tags]
- clause: RFC 3261 8.1.1.9
  requirement: An extension on which the UE insists is named in Require, and in Proxy-Require if proxies need it.
  level: shall
  judged_by: [security.client]
- clause: RFC 3261 8.1.2
  requirement: Unless it has a policy of its own, the UE finds the next hop by the DNS procedures for SIP.
  level: shall
  why_not: The UE learns its P-CSCF from the access network, which is such a policy, and DNS does not show in SIP.
- clause: RFC 3261 8.1.2
  requirement: An outbound proxy is named in Route, and the request goes to the first entry there.
  level: should
  judged_by: [invite.route]
- clause: RFC 3261 8.1.2
  requirement: When one address of the next hop fails, the UE tries the next in a new transaction.
  level: should
  judged_by: [retry.next-pcscf]
- clause: RFC 3261 8.1.3.1
  requirement: A transaction that times out counts as a 408.
  level: shall
  judged_by: [timer.emerg-request, retry.reattempt]
- clause: RFC 3261 8.1.3.1
  requirement: A failed transport counts as a 503.
  level: shall
  judged_by: [retry.tcp-reset]
- clause: RFC 3261 8.1.3.2
  requirement: The UE can take the x00 response of each class, and treats a final code that it does not know as that one.
  level: shall
  judged_by: [retry.400, retry.500, retry.600, retry.499]
- clause: RFC 3261 8.1.3.2
  requirement: A provisional code that the UE does not know counts as 183.
  level: shall
  why_not: A network sends only the few registered provisional codes, all of which TS 24.229 has a UE know.
- clause: RFC 3261 8.1.3.2
  requirement: The UE can take a 100 and a 183.
  level: shall
  judged_by: [call.registered, timer.emerg-request-100]
- clause: RFC 3261 8.1.3.3
  requirement: A response with several Via values is dropped.
  level: should
  why_not: A P-CSCF removes every Via but the UE's own, so no such response arrives.
- clause: RFC 3261 8.1.3.4
  requirement: After a 3xx the UE tries the response's contacts in turn, each only once, and otherwise repeats its request.
  level: should
  why_not: For an emergency call TS 24.229 puts domain selection, or its own rules for a 380, in the place of this.
- clause: RFC 3261 8.1.3.4
  requirement: A request that follows a redirection has the whole URI of the chosen contact as its Request-URI.
  level: shall
  judged_by: [redirect.target]
- clause: RFC 3261 8.1.3.4
  requirement: A request that follows a redirection has a new branch.
  level: shall
  judged_by: [sip.unique]
- clause: RFC 3261 8.1.3.5
  requirement: After a 401 or a 407 the UE repeats its request with credentials.
  level: should
  judged_by: [security.aka]
- clause: RFC 3261 8.1.3.5
  requirement: After a 413, a 415 or a 416 the UE repeats its request without what was objected to.
  level: should
  why_not: TS 24.229 has the UE select a domain anew after any 4xx to an emergency INVITE, so a UE that does otherwise is right too.
- clause: RFC 3261 8.1.3.5
  requirement: After a 420 the UE repeats its request without the extensions that were refused.
  level: should
  judged_by: [register.420-giba]
- clause: RFC 3261 8.1.3.5
  requirement: A request that is repeated in amended form keeps its Call-ID, To and From, and raises CSeq by one.
  level: should
  why_not: After a refusal the UE selects a domain anew, so its next INVITE may rightly be a new call.
- clause: RFC 3261 8.2, 12.2.2
  requirement: A request that the UE accepts takes full effect, and one that it refuses takes none.
  level: shall
  why_not: This is about state within the UE, which shows only through the other rules.
- clause: RFC 3261 8.2
  requirement: The UE inspects a request in the order of authentication, method, header fields and body.
  level: should
  why_not: The order shows only in a request with two faults, which a network does not send.
- clause: RFC 3261 8.2.1
  requirement: A method that the UE knows but does not support gets a 405 with Allow.
  level: shall
  judged_by: [sip.response]
- clause: RFC 3261 8.2.2
  requirement: A header field that the UE does not know does not keep it from serving a request.
  level: shall
  judged_by: [callback.answered]
- clause: RFC 3261 8.2.2
  requirement: A malformed header field that the UE does not need is passed over.
  level: should
  why_not: A network sends no malformed header field in an emergency call or a callback.
- clause: RFC 3261 8.2.2.1
  requirement: A request whose To or Request-URI is not the UE's is accepted, or refused with 403, 404 or 416 as the case may be.
  level: should
  why_not: A callback goes to the contact and the identity that the UE registered.
- clause: RFC 3261 8.2.2.2
  requirement: The UE notices a request that reaches it twice by different paths, and should refuse the copy with 482.
  level: shall
  why_not: One P-CSCF delivers a callback once, to one contact.
- clause: RFC 3261 8.2.2.3
  requirement: A request that requires an unknown extension gets a 420 that names it in Unsupported.
  level: shall
  why_not: Nothing in an emergency call requires of the UE an extension that it has not offered.
- clause: RFC 3261 8.2.2.3
  requirement: The ACK of a failure has neither Require nor Proxy-Require.
  level: shall
  judged_by: [sip.ack]
- clause: RFC 3261 8.2.2.3
  requirement: The ACK of a 2xx requires nothing that its INVITE did not.
  level: shall
  judged_by: [sip.ack]
- clause: RFC 3261 8.2.3
  requirement: A body that the UE needs and cannot read gets a 415 that lists what it can read.
  level: shall
  why_not: Nothing in an emergency call sends the UE a body that it has not said it accepts.
- clause: RFC 3261 8.2.4
  requirement: A response uses only extensions that the request offered, and names them in Require.
  level: shall
  judged_by: [sip.response]
- clause: RFC 3261 8.2.4
  requirement: The UE does without an extension that the caller lacks, rather than refuse with 421.
  level: should
  judged_by: [sip.recommended]
- clause: RFC 3261 8.2.6.1, 17.1
  requirement: A request other than INVITE is answered at once, with no provisional response.
  level: should
  judged_by: [sip.recommended]
- clause: RFC 3261 8.2.6.1
  requirement: A 100 repeats the Timestamp of its request.
  level: shall
  why_not: Neither a P-CSCF nor a PSAP has a use for Timestamp in a callback, so there is none to repeat.
- clause: RFC 3261 8.2.6.2
  requirement: A response repeats the From, Call-ID, CSeq and all Via values of its request, in their order.
  level: shall
  judged_by: [sip.response, sip.dialog]
- clause: RFC 3261 8.2.6.2
  requirement: A response repeats the To of its request, and unless it is a 100 adds a tag if there was none.
  level: shall
  judged_by: [sip.response, sip.dialog]
- clause: RFC 3261 8.2.6.2
  requirement: All responses to one request, apart from a 100, have the same To tag.
  level: shall
  judged_by: [sip.response]
- clause: RFC 3261 9.1
  requirement: Only an INVITE is cancelled.
  level: should
  judged_by: [sip.recommended]
- clause: RFC 3261 9.1
  requirement: A CANCEL repeats the Request-URI, Call-ID, From, To and CSeq number of its INVITE.
  level: shall
  judged_by: [sip.cancel]
- clause: RFC 3261 9.1
  requirement: A CANCEL has one Via, which is the top one of its INVITE.
  level: shall
  judged_by: [sip.cancel]
- clause: RFC 3261 9.1
  requirement: A CANCEL repeats the Route of its INVITE.
  level: shall
  judged_by: [sip.cancel]
- clause: RFC 3261 9.1
  requirement: A CANCEL has neither Require nor Proxy-Require.
  level: shall
  judged_by: [sip.cancel]
- clause: RFC 3261 9.1
  requirement: The UE holds a CANCEL back until a provisional response has come.
  level: shall
  judged_by: [sip.cancel]
- clause: RFC 3261 9.1
  requirement: An INVITE that has had its final response is not cancelled.
  level: should
  judged_by: [sip.recommended]
- clause: RFC 3261 9.1
  requirement: A CANCEL goes to the same address and port as its INVITE, on the same transport.
  level: shall
  judged_by: [sip.cancel]
- clause: RFC 3261 9.1
  requirement: A cancelled INVITE is forgotten if no final response comes within 64 times T1.
  level: should
  why_not: Forgetting a transaction sends nothing.
- clause: RFC 3261 9.2
  requirement: A CANCEL that matches no transaction gets a 481.
  level: should
  why_not: A network cancels only an INVITE that it has sent to the UE.
- clause: RFC 3261 10.2
  requirement: Record-Route in the response to a REGISTER gives the UE no route.
  level: shall
  why_not: A registrar may not put Record-Route in that response.
- clause: RFC 3261 10.2, 10.2.6
  requirement: The Request-URI of a REGISTER is the registrar's domain, with no user part.
  level: shall
  judged_by: [register.request-uri]
- clause: RFC 3261 10.2
  requirement: A REGISTER names the identity in To as a SIP or SIPS URI, and repeats it in From.
  level: shall
  judged_by: [register.identity]
- clause: RFC 3261 10.2, 10.2.4, 8.1.1.4
  requirement: The refreshes of a registration keep its Call-ID.
  level: should
  judged_by: [sip.recommended]
- clause: RFC 3261 10.2
  requirement: Each REGISTER under one Call-ID has a CSeq that is one higher than the last.
  level: shall
  judged_by: [register.sequence]
- clause: RFC 3261 10.2
  requirement: The UE registers no new contact while its last REGISTER is still waiting for an answer.
  level: shall
  judged_by: [register.overlap]
- clause: RFC 3261 10.2
  requirement: A registered Contact has no action parameter.
  level: should
  judged_by: [sip.recommended]
- clause: RFC 3261 10.2
  requirement: A lifetime that cannot be read is taken as an hour.
  level: should
  why_not: A registrar sends no unreadable lifetime.
- clause: RFC 3261 10.2.2
  requirement: The UE is able to remove a binding by asking for a lifetime of 0.
  level: should
  why_not: TS 24.229 5.1.6.6 forbids that for an emergency registration.
- clause: RFC 3261 10.2.2
  requirement: A Contact of * stands alone, and comes only with an Expires of 0.
  level: shall
  judged_by: [sip.mandatory]
- clause: RFC 3261 10.2.4
  requirement: The UE refreshes only its own bindings.
  level: should
  why_not: The 200 to an emergency REGISTER lists no binding but the UE's own.
- clause: RFC 3261 10.2.4
  requirement: A refresh goes to the address where the UE registered.
  level: should
  judged_by: [sip.recommended]
- clause: RFC 3261 10.2.7
  requirement: After a REGISTER has timed out, the UE pauses before it tries the same registrar.
  level: should
  why_not: No length is given for the pause, and emerg-reg ends an emergency registration long before it times out.
- clause: RFC 3261 12.1.1
  requirement: A response that sets up a dialog repeats every Record-Route value of the request, unchanged and in order.
  level: shall
  judged_by: [sip.response]
- clause: RFC 3261 12.1.1
  requirement: A response that sets up a dialog has a Contact with a SIP or SIPS URI.
  level: shall
  judged_by: [sip.response]
- clause: RFC 3261 12.1.1
  requirement: The Contact in such a response also reaches the UE from outside the dialog.
  level: should
  why_not: An address that serves only one dialog looks like any other, and a PSAP calls back on the UE's identity.
- clause: RFC 3261 12.1.1
  requirement: As the called end, the UE takes the dialog's route from the request's Record-Route in order, and its target from the request's Contact.
  level: shall
  judged_by: [sip.route]
- clause: RFC 3261 12.1.1, 12.1.2
  requirement: The UE keeps the Call-ID, tags, URIs and sequence numbers of a dialog for as long as it lasts.
  level: shall
  judged_by: [sip.dialog]
- clause: RFC 3261 12.1.1, 12.1.2, 12.2.1.1
  requirement: The UE copes with a peer that gives no tag.
  level: shall
  why_not: Only a peer built to RFC 2543 gives none, and IMS has no such peer.
- clause: RFC 3261 12.1.2
  requirement: As the caller, the UE takes the dialog's route from the response's Record-Route in reverse, and its target from the response's Contact.
  level: shall
  judged_by: [sip.route]
- clause: RFC 3261 12.2.1.1
  requirement: A request in a dialog has that dialog's Call-ID, and its URIs and tags in From and To.
  level: shall
  judged_by: [sip.dialog]
- clause: RFC 3261 12.2.1.1
  requirement: Each request in a dialog, other than ACK and CANCEL, raises the UE's CSeq by one.
  level: shall
  judged_by: [sip.dialog]
- clause: RFC 3261 12.2.1.1
  requirement: A request in a dialog has the peer's target as its Request-URI, and the whole route, if there is one, in Route.
  level: shall
  judged_by: [sip.route]
- clause: RFC 3261 12.2.1.1
  requirement: If the first hop is a strict router, its URI becomes the Request-URI and the target goes last in Route.
  level: shall
  why_not: The first hop is the P-CSCF, which always routes loosely.
- clause: RFC 3261 12.2.1.1
  requirement: A request that refreshes the target keeps its Contact unless that needs to change.
  level: should
  judged_by: [call.contact]
- clause: RFC 3261 12.2.1.2, 12.2.2
  requirement: The Contact in a target refresh, or in the 2xx to one, becomes the dialog's target.
  level: shall
  judged_by: [sip.route]
- clause: RFC 3261 12.2.1.2
  requirement: The UE ends a dialog in which a request gets 481, 408 or no answer.
  level: should
  why_not: That happens only once the network has lost the call, and then nobody is left to see the dialog end.
- clause: RFC 3261 12.2.2, 15.1.2
  requirement: A request that the UE refuses because it knows no such dialog gets a 481.
  level: shall
  why_not: The network sends requests only in dialogs that it shares with the UE.
- clause: RFC 3261 12.2.2
  requirement: A request whose CSeq is below the peer's last gets a 500.
  level: shall
  why_not: A PSAP numbers its requests upwards, and waits for each answer.
- clause: RFC 3261 12.2.2
  requirement: A request whose CSeq skips numbers is served.
  level: should
  why_not: Numbers are skipped when a proxy challenges a request, and none does between a PSAP and the UE.
- clause: RFC 3261 13.2.2.4
  requirement: A 2xx confirms the dialog, and its Record-Route replaces the route of the early dialog.
  level: shall
  judged_by: [sip.route]
- clause: RFC 3261 13.2.2.4
  requirement: Each 2xx to an INVITE gets an ACK, which is built as a request in the dialog.
  level: shall
  judged_by: [sip.ack, sip.route, sip.dialog]
- clause: RFC 3261 13.2.2.4
  requirement: That ACK has the CSeq number and the credentials of its INVITE.
  level: shall
  judged_by: [sip.ack]
- clause: RFC 3261 13.2.2.4
  requirement: An offer in a 2xx is answered in the ACK, and the call is then ended if the offer was of no use.
  level: shall
  why_not: TS 24.229 has the UE make the offer in its INVITE, so the 2xx holds none.
- clause: RFC 3261 13.3.1.4
  requirement: The 2xx to an INVITE has Allow and Supported.
  level: should
  judged_by: [sip.recommended]
- clause: RFC 3261 13.3.1.4
  requirement: The 2xx to an INVITE holds the SDP answer, unless that was already sent reliably.
  level: shall
  judged_by: [sip.response]
- clause: RFC 3261 13.3.1.4
  requirement: The 2xx to an INVITE without an offer holds one, unless the UE has already made it.
  level: shall
  why_not: A callback comes with the PSAP's offer.
- clause: RFC 3261 13.3.1.4
  requirement: The UE sends BYE if its 2xx has had no ACK after 64 times T1.
  level: should
  why_not: A PSAP that never acknowledges has gone, and the callback has then failed whatever the UE does.
- clause: RFC 3261 15
  requirement: A BYE belongs to a dialog, and the called end sends none before its 2xx was acknowledged or has timed out.
  level: shall
  judged_by: [sip.dialog]
- clause: RFC 3261 15
  requirement: A caller that gives up before the answer sends CANCEL, or BYE in an early dialog.
  level: should
  judged_by: [call.cancel]
- clause: RFC 3261 15.1.1
  requirement: A BYE is built as any other request in its dialog.
  level: shall
  judged_by: [sip.dialog, sip.route, call.release]
- clause: RFC 3261 15.1.1
  requirement: The call is over for the UE even if its BYE gets 481, 408 or no answer.
  level: shall
  why_not: The UE sends nothing more in either case, and its user sees the call end at the BYE.
- clause: RFC 3261 15.1.2
  requirement: A BYE in an existing dialog gets a 2xx.
  level: shall
  judged_by: [call.bye-answered]
- clause: RFC 3261 15.1.2
  requirement: Requests that are still open when a BYE comes get a response, preferably 487.
  level: shall
  why_not: A PSAP waits for the answer to its request before it hangs up.
- clause: RFC 3261 17.1.1.2
  requirement: On UDP an unanswered INVITE is sent again unchanged after T1, and then at intervals that double.
  level: shall
  judged_by: [timer.retransmission]
- clause: RFC 3261 17.1.1.2
  requirement: An INVITE is not repeated on one TCP connection.
  level: should
  judged_by: [sip.recommended]
- clause: RFC 3261 17.1.1.2
  requirement: An INVITE that gets no response is given up after 64 times T1 at the latest.
  level: shall
  judged_by: [timer.emerg-request, timer.retransmission]
- clause: RFC 3261 17.1.1.2
  requirement: T1 is not set below 500 ms, and is raised on a slow link.
  level: should
  why_not: T1 is configured for the access. The lab declares it, and the UE is held to that.
- clause: RFC 3261 17.1.1.2
  requirement: An INVITE that has had no final response gets no ACK.
  level: shall
  judged_by: [sip.ack]
- clause: RFC 3261 17.1.1.2
  requirement: A failure response to an INVITE gets an ACK on any transport, sent to where the INVITE went.
  level: shall
  judged_by: [sip.ack]
- clause: RFC 3261 17.1.1.2
  requirement: On UDP the UE stays ready for such repeats for at least 32 s.
  level: should
  why_not: A network stops repeating at the first ACK that arrives, and the UE may rightly have left for another access by then.
- clause: RFC 3261 17.1.1.3
  requirement: The ACK of a failure has the Request-URI, Call-ID, From, CSeq number and top Via of its INVITE, and the To of the response.
  level: shall
  judged_by: [sip.ack]
- clause: RFC 3261 17.1.1.3
  requirement: The ACK of a failure repeats the Route of its INVITE.
  level: shall
  judged_by: [sip.ack]
- clause: RFC 3261 17.1.1.3
  requirement: The ACK of a failure has no body.
  level: should
  judged_by: [sip.recommended]
- clause: RFC 3261 17.1.2.2
  requirement: On UDP any other unanswered request is repeated after T1, and then at intervals that double up to T2.
  level: shall
  judged_by: [timer.retransmission, timer.emerg-reg, timer.lost-bye]
- clause: RFC 3261 17.1.2.2
  requirement: Such a request is given up after 64 times T1.
  level: should
  judged_by: [timer.emerg-reg]
- clause: RFC 3261 17.1.2.2
  requirement: After a provisional response such a request is repeated every T2.
  level: shall
  why_not: The network answers these requests at once, with no provisional response.
- clause: RFC 3261 17.1.2.2, 17.2.1, 17.2.2
  requirement: A finished transaction absorbs stray repeats for its set time, and is then destroyed.
  level: shall
  why_not: Absorbing a message and dropping a transaction both send nothing.
- clause: RFC 3261 17.1.4, 17.2.4
  requirement: A transport failure ends the transaction, and is passed up within the UE.
  level: should
  judged_by: [retry.tcp-reset]
- clause: RFC 3261 17.2.1
  requirement: An INVITE gets a 100, unless another response follows within 200 ms.
  level: shall
  why_not: Paging and the radio delay a response by more than that, and the network cannot see when the INVITE arrived.
- clause: RFC 3261 17.2.1
  requirement: A 100 adds no tag to To.
  level: should
  judged_by: [sip.recommended]
- clause: RFC 3261 9.2
  requirement: When a ringing call is cancelled, the UE answers the CANCEL with 200 and the INVITE with 487, under one To tag.
  level: should
  judged_by: [callback.cancelled, sip.recommended]
- clause: RFC 3261 13.2.2.4
  requirement: The UE sends its ACK again for each repeat of the 2xx.
  level: shall
  judged_by: [sip.repeat, timer.lost-messages]
- clause: RFC 3261 13.2.2.4
  requirement: A UE that does not want an answered call acknowledges it and sends BYE.
  level: shall
  judged_by: [call.second-answer, call.forked]
- clause: RFC 3261 13.3.1.4
  requirement: On any transport the UE repeats its 2xx, at intervals that double from T1 up to T2, until the ACK comes.
  level: shall
  judged_by: [sip.repeat, callback.lost-messages]
- clause: RFC 3261 15.1.1
  requirement: The UE stops its media once it has sent BYE.
  level: shall
  judged_by: [call.media-stops, call.silent-after-bye]
- clause: RFC 3261 15.1.2
  requirement: The UE stops its media when the peer sends BYE.
  level: should
  judged_by: [call.media-stops, call.silent-after-release]
- clause: RFC 3261 17.1.1.2
  requirement: A repeat of that failure gets the ACK again, and starts nothing new.
  level: shall
  judged_by: [sip.repeat, timer.lost-ack]
- clause: RFC 3261 17.2.1
  requirement: A repeated INVITE gets the latest provisional response again.
  level: shall
  judged_by: [sip.repeat, callback.lost-messages]
- clause: RFC 3261 17.2.1
  requirement: On UDP the UE repeats its refusal of an INVITE until the ACK comes, or for 64 times T1.
  level: shall
  judged_by: [sip.repeat, callback.cancelled]
- clause: RFC 3261 17.2.2
  requirement: Any other repeated request gets the same response again.
  level: shall
  judged_by: [sip.repeat, timer.lost-messages]
- clause: RFC 3261 7.3.1
  requirement: A header field that is no list stands only once in a message.
  level: shall
  judged_by: [sip.mandatory]
- clause: RFC 3261 7.4.1
  requirement: A message has Content-Encoding only if its body is coded in that way.
  level: shall
  judged_by: [sip.body]
- clause: RFC 3261 7, 25
  requirement: The Request-URI and each header field have the form that their grammar gives. Those that only people read, such as User-Agent, are not judged.
  level: shall
  judged_by: [sip.grammar, sip.syntax]
- clause: RFC 3261 7.3.1, 19.1.1
  requirement: No parameter comes twice in one value or URI.
  level: shall
  judged_by: [sip.grammar, location.access-network]
- clause: RFC 3261 19.1.1
  requirement: A Request-URI, From or To carries no header fields in its URI.
  level: shall
  judged_by: [sip.grammar]
- clause: RFC 3261 20.5
  requirement: An Allow lists every method that the UE understands.
  level: shall
  judged_by: [sip.allow]
- clause: RFC 3261 22.4
  requirement: Credentials have qop if the challenge had.
  level: shall
  judged_by: [security.answer]
- clause: RFC 3261 13.2.1
  requirement: Every response to an INVITE that has SDP has the same answer.
  level: shall
  judged_by: [sdp.answer]
- clause: RFC 3261 17
  requirement: An ACK gets no response, and each response fits a request.
  level: shall
  judged_by: [sip.response]
- clause: RFC 3261 18.1.1
  requirement: Via names the transport in use.
  level: shall
  judged_by: [sip.mandatory]
- clause: RFC 3261 18.1.1
  requirement: A request that comes within 200 bytes of the path MTU, or exceeds 1300 bytes where that is unknown, goes over TCP.
  level: shall
  why_not: SIP does not show what MTU the UE was given.
- clause: RFC 3261 18.3
  requirement: A message on TCP has Content-Length.
  level: shall
  judged_by: [sip.mandatory]
- clause: RFC 3311 7
  requirement: An UPDATE, and the 2xx to one, has a Contact.
  level: shall
  judged_by: [sip.mandatory, sip.response]
- clause: RFC 3262 3
  requirement: A reliable provisional response requires 100rel and has an RSeq, which starts below 2^31 and rises by one.
  level: shall
  judged_by: [callback.reliable, callback.extensions]
- clause: RFC 3262 3
  requirement: A PRACK that names an unacknowledged response gets a 2xx.
  level: shall
  judged_by: [callback.reliable, callback.answered, callback.extensions]
- clause: RFC 3311 5.2
  requirement: An UPDATE with an offer is answered, in an early dialog too.
  level: shall
  judged_by: [callback.answered, callback.extensions]
- clause: RFC 3312 5.2
  requirement: An answer does not weaken a precondition of the offer.
  level: shall
  judged_by: [callback.preconditions, callback.extensions]
- clause: RFC 4028 9
  requirement: A 2xx does not raise the session interval, and requires timer if the caller is to refresh.
  level: shall
  judged_by: [callback.session-timer, callback.extensions]
- clause: RFC 3262 4
  requirement: No request but an INVITE requires 100rel.
  level: shall
  judged_by: [sip.option-tags]
- clause: RFC 3262 4
  requirement: Only a reliable response gets a PRACK, and only one.
  level: shall
  judged_by: [sip.prack]
- clause: RFC 4028 4, 5, 7.1
  requirement: The session interval is at least 90 s, and no less than Min-SE, which is itself at least 90 s.
  level: shall
  judged_by: [sip.session-timer]
- clause: RFC 4028 7.1, 7.4
  requirement: A request that sets or refreshes the session interval lists timer in Supported.
  level: shall
  judged_by: [sip.session-timer, invite.extensions]
- clause: RFC 4028 9
  requirement: A 2xx with a session interval names the refresher, and names the caller only if that supports timers.
  level: shall
  judged_by: [sip.session-timer]
