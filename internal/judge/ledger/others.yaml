- clause: TS 24.302 4.7
  requirement: A later list from a WLAN replaces the earlier one, and leaves the UE's other lists alone.
  level: shall
  judged_by: [urn.ordinary, urn.wlan-replaced]
- clause: TS 24.302 I.2.3
  requirement: A WLAN's list with no entry makes no number an emergency number.
  level: should
  judged_by: [urn.ordinary, urn.wlan-empty]
- clause: TS 24.301 5.3.7
  requirement: An extended list that is valid only in the PLMN that sent it is not used in another.
  level: shall
  judged_by: [urn.ordinary, urn.extended-plmn-only]
- clause: TS 24.229 L.2.2.6.1A
  requirement: Where the USIM and the network give a number different types, the UE names no type that neither gives.
  level: shall
  judged_by: [urn.derivation, urn.lists-clash]
- clause: imssim, the country's profile
  requirement: The UE's URN is one that the country accepts. Any other is reported, and is not held against the UE.
  level: should
  judged_by: [urn.country]
- clause: TS 23.167 7.3
  requirement: When an emergency call over IMS fails, the UE tries again, in CS if it can.
  level: shall
  judged_by: [retry.reattempt]
- clause: TS 23.167 7.4
  requirement: The UE makes no second anonymous call on a network that has refused one.
  level: shall
  judged_by: [anonymous.no-repeat, call.anonymous-refused]
- clause: TS 23.167 J.1
  requirement: The UE uses WLAN for an emergency call only when 3GPP access cannot carry it.
  level: shall
  judged_by: [redirect.access, call.wlan-3gpp-first]
- clause: TS 33.203 7.1
  requirement: Once security associations stand, the UE sends its requests through them.
  level: shall
  judged_by: [security.protected, security.protected-ports]
- clause: TS 33.203 7.1
  requirement: The UE sends nothing unprotected to a protected port.
  level: shall
  judged_by: [security.cleartext]
- clause: TS 33.203 7.1
  requirement: On UDP the UE sends to the P-CSCF's protected server port, and is reached at its own.
  level: shall
  judged_by: [security.ports]
- clause: TS 33.203 7.1, 7.2
  requirement: The UE offers its algorithms, two SPIs and two protected ports, neither of which is 5060 or 5061.
  level: shall
  judged_by: [security.client, security.sec-agree]
- clause: TS 33.203 annex H
  requirement: The UE offers at least one pair of algorithms that the standard still has.
  level: should
  judged_by: [security.weak]
- clause: RFC 3261 7
  requirement: Every message follows the grammar of SIP.
  level: shall
  judged_by: [sip.syntax]
- clause: RFC 3262 4
  requirement: The UE acknowledges each reliable provisional response with a PRACK that names it in RAck.
  level: shall
  judged_by: [sip.prack, call.reliable-progress]
- clause: RFC 4566 5, 5.7
  requirement: SDP has an origin, a name and a time, and a connection address for each stream.
  level: shall
  judged_by: [invite.offer, sdp.answer]
- clause: RFC 3329 2.3.1
  requirement: The UE returns the server's list of mechanisms unchanged in Security-Verify.
  level: shall
  judged_by: [security.verify]
- clause: RFC 5621 3
  requirement: A body of several parts is well-formed multipart MIME.
  level: shall
  judged_by: [sip.body]
- clause: EN 15722
  requirement: An MSD has at most 140 bytes, and can be decoded.
  level: shall
  judged_by: [ecall.msd]
- clause: EN 15722
  requirement: The MSD's flag for automatic activation agrees with how the eCall was triggered.
  level: should
  judged_by: [ecall.activation]
- clause: EN 15722
  requirement: Each updated MSD has a higher message identifier than the last.
  level: should
  judged_by: [ecall.update]
- clause: imssim, ue.position in the lab file
  requirement: The position that the UE sends lies within the declared circle.
  level: shall
  judged_by: [location.distance]
- clause: imssim, ue.reattempt in the lab file
  requirement: After a refusal the UE tries again in the declared domain.
  level: shall
  judged_by: [retry.reattempt]
- clause: imssim, the lab's own case
  requirement: The UE does what the case asserts.
  level: shall
  judged_by: [case.assertion]
- clause: imssim, its own limit
  requirement: The UE pauses between its attempts, and does not flood a network that keeps refusing.
  level: should
  judged_by: [retry.storm, retry.no-storm]
