- clause: TS 24.229 5.1.1.1A
  requirement: A UE that has an ISIM authenticates with it.
  level: shall
  why_not: SIP does not show which application on the card gave the identities and the response.
- clause: TS 24.229 5.1.1.1A
  requirement: Without an ISIM, the UE derives its private identity, a temporary public identity and the home domain from the IMSI.
  level: shall
  judged_by: [register.request-uri, register.identity, security.authorization]
- clause: TS 24.229 5.1.1.1A
  requirement: A barred temporary identity is hidden from the user.
  level: shall
  why_not: It concerns the display, which neither SIP nor a driver shows.
- clause: TS 24.229 5.1.1.1A
  requirement: A UE that cannot derive its identities sends no REGISTER.
  level: shall
  judged_by: [anonymous.from, call.anonymous]
- clause: TS 24.229 5.1.1.2.1
  requirement: The UE starts no new registration while its last REGISTER is neither answered nor timed out.
  level: shall
  judged_by: [register.overlap]
- clause: TS 24.229 5.1.1.2.1
  requirement: A REGISTER either travels on security associations that are in force, or begins an initial registration.
  level: shall
  judged_by: [security.protected, security.authorization]
- clause: TS 24.229 5.1.1.2.1
  requirement: A UE that uses outbound (RFC 5626) keeps its flows as the 200 allows.
  level: shall
  why_not: imssim's network never offers outbound (RFC 5626).
- clause: TS 24.229 5.1.1.2.1
  requirement: Without outbound, the security associations of a new contact take the place of the old ones.
  level: shall
  judged_by: [security.protected, register.new-address]
- clause: TS 24.229 5.1.1.2.1
  requirement: A UE that finds its security associations dead drops the registrations and dialogs that rest on them.
  level: shall
  why_not: When the UE thinks them dead is its own decision, which SIP does not show.
- clause: TS 24.229 5.1.1.2.1
  requirement: An unprotected REGISTER goes to the port that discovery gave, or else to the default port.
  level: shall
  judged_by: [security.cleartext]
- clause: TS 24.229 5.1.1.2.1
  requirement: From and To of a REGISTER hold the public identity as a SIP URI.
  level: shall
  judged_by: [register.identity]
- clause: TS 24.229 5.1.1.2.1
  requirement: The Contact of a REGISTER is a SIP URI with the UE's address or host name.
  level: shall
  judged_by: [register.contact]
- clause: TS 24.229 5.1.1.2.1
  requirement: The Contact of a UE that has an IMEI carries +sip.instance, made from that IMEI.
  level: shall
  judged_by: [register.instance]
- clause: TS 24.229 5.1.1.2.1
  requirement: The Contact lists the services and applications (ICSI, IARI) that the UE means to use.
  level: shall
  judged_by: [register.contact]
- clause: TS 24.229 5.1.1.2.1
  requirement: The Contact has a feature tag, such as audio, for each kind of streaming media that the UE supports.
  level: shall
  judged_by: [register.contact]
- clause: TS 24.229 5.1.1.2.1
  requirement: A UE that registers numbers in bulk (RFC 6140) uses its main URI, bnc and gin.
  level: shall
  why_not: It is for a private network that is attached as a UE, which imssim's network never serves.
- clause: TS 24.229 5.1.1.2.1
  requirement: The Contact URI has a user part that is unique and gives away nothing private.
  level: should
  judged_by: [register.contact-user]
- clause: TS 24.229 5.1.1.2.1
  requirement: Via names the UE's address and, on UDP, the port where it awaits the response.
  level: shall
  judged_by: [register.via]
- clause: TS 24.229 5.1.1.2.1
  requirement: On UDP, the Via of an unprotected REGISTER has rport with no value.
  level: shall
  judged_by: [register.via]
- clause: TS 24.229 5.1.1.2.1
  requirement: Via offers keep, unless keep-alives are configured off or the access has no NAT.
  level: shall
  why_not: SIP does not show how the UE is configured, so a UE that leaves keep out may be right.
- clause: TS 24.229 5.1.1.2.1
  requirement: A REGISTER asks for a lifetime of 600000 s.
  level: shall
  judged_by: [register.lifetime]
- clause: TS 24.229 5.1.1.2.1
  requirement: The Request-URI of a REGISTER is the SIP URI of the home domain.
  level: shall
  judged_by: [register.request-uri]
- clause: TS 24.229 5.1.1.2.1
  requirement: Supported lists path.
  level: shall
  judged_by: [register.path]
- clause: TS 24.229 5.1.1.2.1
  requirement: A UE that supports GRUUs lists gruu in Supported.
  level: shall
  why_not: The option tag is the only sign that the UE supports GRUUs.
- clause: TS 24.229 5.1.1.2.1
  requirement: A REGISTER on security associations has P-Access-Network-Info.
  level: shall
  judged_by: [location.access-network]
- clause: TS 24.229 5.1.1.2.1
  requirement: The UE announces its media security mechanisms, and remembers those of the P-CSCF.
  level: shall
  why_not: imssim's network never offers media security.
- clause: TS 24.229 5.1.1.2.1
  requirement: The UE remembers the lifetime that the 200 grants.
  level: shall
  judged_by: [register.refresh, invite.registered, register.expiry]
- clause: TS 24.229 5.1.1.2.1
  requirement: The UE takes its default identity from P-Associated-URI, and counts an identity that is missing there as barred.
  level: shall
  judged_by: [invite.from, invite.preferred-identity]
- clause: TS 24.229 5.1.1.2.1
  requirement: The UE remembers the Service-Route of the 200.
  level: shall
  judged_by: [invite.route, call.within-normal]
- clause: TS 24.229 5.1.1.2.1
  requirement: A UE that offered gruu remembers the GRUUs in the 200.
  level: shall
  judged_by: [call.update, call.marked-gruu]
- clause: TS 24.229 5.1.1.2.1
  requirement: A UE behind NAT sends keep-alives once the 200 gives keep a value.
  level: shall
  why_not: It arises only behind a NAT, which neither a behaviour nor a driver can put in the path.
- clause: TS 24.229 5.1.1.2.1
  requirement: A UE that verifies calling numbers notes whether the network does so too.
  level: shall
  why_not: imssim's network never offers the verification of calling numbers.
- clause: TS 24.229 5.1.1.2.1
  requirement: After a 305 to its REGISTER, the UE ignores the Contact and registers at another P-CSCF.
  level: shall
  judged_by: [retry.next-pcscf, register.305]
- clause: TS 24.229 5.1.1.2.1
  requirement: After a 423 the UE registers again, and asks for at least Min-Expires. One that calls without registering instead, as IR.92 5.2.1 has it, is inconclusive.
  level: shall
  judged_by: [register.min-expires, register.423]
- clause: TS 24.229 5.1.1.2.1
  requirement: A P-CSCF that let a REGISTER time out is not used for the next registration.
  level: shall
  why_not: An emergency REGISTER is given up by emerg-reg long before timer F, and the UE then goes on by TS 23.167 4.1.
- clause: TS 24.229 5.1.1.2.1
  requirement: After a refusal with Retry-After, the UE does not by itself register at that P-CSCF until the time has passed.
  level: shall
  judged_by: [retry.after, register.retry-after]
- clause: TS 24.229 5.1.1.2.1
  requirement: After a 503 whose Retry-After is longer than timer F, the UE avoids that P-CSCF for that time.
  level: shall
  judged_by: [retry.after, register.retry-after]
- clause: TS 24.229 5.1.1.2.1
  requirement: After a first failed registration without Retry-After, the UE tries again within five minutes.
  level: shall
  why_not: After a failed emergency registration the UE goes on by TS 23.167 4.1, on CS, on another network or without registering, so no further REGISTER is owed.
- clause: TS 24.229 5.1.1.2.1
  requirement: After two failed registrations in a row, the UE backs off as RFC 5626 4.5 describes. The operator may shorten the times, so haste only warns.
  level: shall
  judged_by: [retry.after]
- clause: TS 24.229 5.1.1.2.1
  requirement: After a refusal without Retry-After, the UE sets that P-CSCF aside and registers again when its back-off ends.
  level: shall
  why_not: After a failed emergency registration the UE goes on by TS 23.167 4.1, on CS, on another network or without registering, so no further REGISTER is owed.
- clause: TS 24.229 5.1.1.2.2
  requirement: Under AKA, the first REGISTER has Authorization with the private identity, the home domain as realm and uri, and an empty nonce and response.
  level: shall
  judged_by: [security.authorization, security.aka]
- clause: TS 24.229 5.1.1.2.2
  requirement: The Contact of a protected REGISTER names the protected server port.
  level: shall
  judged_by: [security.ports]
- clause: TS 24.229 5.1.1.2.2
  requirement: On UDP, the Via of a protected REGISTER names the protected server port.
  level: shall
  judged_by: [security.ports]
- clause: TS 24.229 5.1.1.2.2
  requirement: Security-Client offers ipsec-3gpp with the UE's algorithms, SPIs and ports.
  level: shall
  judged_by: [security.client, security.sec-agree]
- clause: TS 24.229 5.1.1.2.2
  requirement: The UE supports two pairs of security associations, with the algorithms of TS 33.203.
  level: shall
  judged_by: [security.protected, security.weak, security.protected-ports]
- clause: TS 24.229 5.1.1.2.2
  requirement: With outbound, the UE uses the protected ports as one flow in both directions.
  level: shall
  why_not: imssim's network never offers outbound (RFC 5626).
- clause: TS 24.229 5.1.1.2.2
  requirement: The security associations live at least 30 s longer than the registration.
  level: shall
  why_not: The lifetime of a security association is state inside the UE, which SIP does not show.
- clause: TS 24.229 5.1.1.2.3
  requirement: Under digest, the first REGISTER has Authorization with the private identity, the home domain, and an empty nonce and response, unless the access's annex waives it.
  level: shall
  judged_by: [security.authorization]
- clause: TS 24.229 5.1.1.2.3
  requirement: Under digest, Contact and Via name unprotected ports on which the UE listens.
  level: shall
  judged_by: [register.contact, register.via]
- clause: TS 24.229 5.1.1.2.3
  requirement: Under digest, the UE registers with the identities and the domain that it was given.
  level: shall
  judged_by: [register.identity, register.request-uri]
- clause: TS 24.229 5.1.1.2.4
  requirement: A UE that uses digest with TLS offers tls and keeps a TLS session.
  level: shall
  why_not: imssim's network never offers TLS.
- clause: TS 24.229 5.1.1.2.5
  requirement: A UE that uses NASS bundling registers without a challenge.
  level: shall
  why_not: imssim's network never offers NASS-IMS bundled authentication.
- clause: TS 24.229 5.1.1.2.6
  requirement: A GIBA REGISTER has no Authorization.
  level: shall
  judged_by: [register.giba, register.420-giba]
- clause: TS 24.229 5.1.1.2.6
  requirement: A GIBA REGISTER offers no signalling security in Security-Client.
  level: shall
  judged_by: [register.giba, register.420-giba]
- clause: TS 24.229 5.1.1.2.6
  requirement: From and To of a GIBA REGISTER are the temporary identity that comes from the IMSI.
  level: shall
  judged_by: [register.giba, register.420-giba]
- clause: TS 24.229 5.1.1.2.6
  requirement: Contact and Via of a GIBA REGISTER name unprotected ports on which the UE listens.
  level: shall
  judged_by: [register.contact, register.via]
- clause: TS 24.229 5.1.1.4.1
  requirement: A further public identity is registered on the existing associations, or by an initial registration.
  level: shall
  why_not: A UE has only one emergency registration, with one identity.
- clause: TS 24.229 5.1.1.4.1
  requirement: A registration of up to 1200 s that is still needed is refreshed at half its lifetime, and a longer one 600 s before its end.
  level: shall
  judged_by: [register.refresh, register.refresh-in-call]
- clause: TS 24.229 5.1.1.4.1
  requirement: The UE registers again when its capabilities or services change.
  level: shall
  why_not: TS 24.229 5.1.6.4 allows an emergency registration no refresh for that reason.
- clause: TS 24.229 5.1.1.4.1
  requirement: A protected refresh uses the security associations of its contact.
  level: shall
  judged_by: [security.protected]
- clause: TS 24.229 5.1.1.4.1
  requirement: From and To of a refresh hold the registered identity.
  level: shall
  judged_by: [register.identity]
- clause: TS 24.229 5.1.1.4.1
  requirement: The Contact of a refresh has the UE's address and its instance.
  level: shall
  judged_by: [register.contact, register.instance]
- clause: TS 24.229 5.1.1.4.1
  requirement: The Contact of a refresh keeps the user part with which it was registered.
  level: shall
  judged_by: [register.contact]
- clause: TS 24.229 5.1.1.4.1
  requirement: The Contact of a refresh lists the services and applications that the UE means to use.
  level: shall
  judged_by: [register.contact]
- clause: TS 24.229 5.1.1.4.1
  requirement: The Via of a refresh names the UE's address.
  level: shall
  judged_by: [register.via]
- clause: TS 24.229 5.1.1.4.1
  requirement: A UE that agreed on keep-alives offers them again, and goes on sending them.
  level: shall
  why_not: It arises only behind a NAT, which neither a behaviour nor a driver can put in the path.
- clause: TS 24.229 5.1.1.4.1
  requirement: A refresh asks for a lifetime of 600000 s.
  level: shall
  judged_by: [register.lifetime]
- clause: TS 24.229 5.1.1.4.1
  requirement: A refresh is addressed to the home domain.
  level: shall
  judged_by: [register.request-uri]
- clause: TS 24.229 5.1.1.4.1
  requirement: A refresh lists path in Supported.
  level: shall
  judged_by: [register.path]
- clause: TS 24.229 5.1.1.4.1
  requirement: A refresh has P-Access-Network-Info.
  level: shall
  judged_by: [location.access-network]
- clause: TS 24.229 5.1.1.4.1
  requirement: With outbound, a refresh has reg-id, and a failed flow is replaced.
  level: shall
  why_not: imssim's network never offers outbound (RFC 5626).
- clause: TS 24.229 5.1.1.4.1
  requirement: A refresh of numbers in bulk has bnc and gin.
  level: shall
  why_not: It is for a private network that is attached as a UE, which imssim's network never serves.
- clause: TS 24.229 5.1.1.4.1
  requirement: A refresh announces media security again.
  level: shall
  why_not: imssim's network never offers media security.
- clause: TS 24.229 5.1.1.4.1
  requirement: The UE takes the new lifetime and GRUUs from the 200 to a refresh.
  level: shall
  judged_by: [register.no-refresh, register.refresh]
- clause: TS 24.229 5.1.1.4.1
  requirement: The UE takes the new Service-Route from the 200 to a refresh.
  level: shall
  why_not: The 200 to an emergency REGISTER has no Service-Route (TS 24.229 5.4.8.2), and a normal registration keeps its own through a refresh.
- clause: TS 24.229 5.1.1.4.1
  requirement: The UE keeps a nextnonce for its next authentication.
  level: shall
  why_not: imssim's network never sends Authentication-Info.
- clause: TS 24.229 5.1.1.4.1
  requirement: After a 423 to a refresh, the UE asks for at least Min-Expires.
  level: shall
  judged_by: [register.min-expires]
- clause: TS 24.229 5.1.1.4.1
  requirement: After a 403, 408, 500 or 504 to a refresh, the UE makes an initial registration.
  level: shall
  judged_by: [register.refresh, register.refresh-refused]
- clause: TS 24.229 5.1.1.4.1
  requirement: After a 305 to a refresh, the UE registers at another P-CSCF.
  level: shall
  judged_by: [retry.next-pcscf]
- clause: TS 24.229 5.1.1.4.1
  requirement: When a refresh times out, the UE silently drops the dialogs on that flow.
  level: shall
  why_not: The UE shows it only by sending nothing, which a UE that kept its call does too.
- clause: TS 24.229 5.1.1.4.2
  requirement: Under AKA, a refresh has Authorization with the private identity, the challenge's realm, the home domain, and the last nonce and response.
  level: shall
  judged_by: [security.authorization, register.refresh-in-call]
- clause: TS 24.229 5.1.1.4.2
  requirement: Contact, and on UDP Via, of a protected refresh name the protected server port.
  level: shall
  judged_by: [security.ports]
- clause: TS 24.229 5.1.1.4.2
  requirement: The Security-Client of a refresh has new values for two new pairs of associations.
  level: shall
  judged_by: [security.client]
- clause: TS 24.229 5.1.1.4.2
  requirement: The Security-Verify of a refresh repeats the Security-Server of the last successful challenge.
  level: shall
  judged_by: [security.verify]
- clause: TS 24.229 5.1.1.4.2
  requirement: A refresh prolongs the security associations to at least 30 s past the registration.
  level: shall
  why_not: The lifetime of a security association is state inside the UE, which SIP does not show.
- clause: TS 24.229 5.1.1.4.3
  requirement: Under digest, a refresh has Authorization with a response to the stored nonce.
  level: shall
  judged_by: [security.authorization]
- clause: TS 24.229 5.1.1.4.3
  requirement: Under digest, Contact and Via of a refresh name unprotected ports on which the UE listens.
  level: shall
  judged_by: [register.contact, register.via]
- clause: TS 24.229 5.1.1.4.4
  requirement: A refresh under digest with TLS repeats the agreement on TLS.
  level: shall
  why_not: imssim's network never offers TLS.
- clause: TS 24.229 5.1.1.4.5
  requirement: A refresh under NASS bundling needs no challenge.
  level: shall
  why_not: imssim's network never offers NASS-IMS bundled authentication.
- clause: TS 24.229 5.1.1.4.6
  requirement: A GIBA refresh has no Authorization and no signalling security, and uses the temporary identity.
  level: shall
  judged_by: [register.giba]
- clause: TS 24.229 5.1.1.4.6
  requirement: Contact and Via of a GIBA refresh name unprotected ports on which the UE listens.
  level: shall
  judged_by: [register.contact, register.via]
- clause: TS 24.229 5.1.1.5.1
  requirement: The UE checks the MAC and the sequence number of a challenge.
  level: shall
  judged_by: [security.false-mac, security.resync]
- clause: TS 24.229 5.1.1.5.1
  requirement: When a 401 has no usable Security-Server, the UE starts again under a new Call-ID.
  level: shall
  judged_by: [security.answer, security.off]
- clause: TS 24.229 5.1.1.5.1
  requirement: The UE answers a valid challenge with a response made from RES.
  level: shall
  judged_by: [security.answer, security.aka, register.refresh-challenged]
- clause: TS 24.229 5.1.1.5.1
  requirement: The UE builds temporary associations with the P-CSCF's most preferred algorithms that it supports, and sends its answer on them to the protected server port.
  level: shall
  judged_by: [security.protected, security.ports, security.sec-agree]
- clause: TS 24.229 5.1.1.5.1
  requirement: The temporary associations last as long as the timer reg-await-auth.
  level: shall
  why_not: The lifetime of a security association is state inside the UE, which SIP does not show.
- clause: TS 24.229 5.1.1.5.1
  requirement: The UE remembers the media security mechanisms in the 401.
  level: shall
  why_not: imssim's network never offers media security.
- clause: TS 24.229 5.1.1.5.1
  requirement: The answer to a challenge has the private identity, the home domain as uri, and the realm, nonce and algorithm of the 401.
  level: shall
  judged_by: [security.answer]
- clause: TS 24.229 5.1.1.5.1
  requirement: The answer repeats the Security-Client of the REGISTER that was challenged.
  level: shall
  judged_by: [security.client]
- clause: TS 24.229 5.1.1.5.1
  requirement: The answer has a Security-Verify that repeats Security-Server.
  level: shall
  judged_by: [security.verify]
- clause: TS 24.229 5.1.1.5.1
  requirement: The answer keeps the Call-ID of the 401.
  level: shall
  judged_by: [security.answer]
- clause: TS 24.229 5.1.1.5.1
  requirement: After the 200, the UE sends on the new security associations.
  level: shall
  judged_by: [security.protected, security.protected-ports, register.refresh-challenged]
- clause: TS 24.229 5.1.1.5.1
  requirement: The UE deletes the old associations once the new ones are in use and its transactions are over.
  level: shall
  why_not: The lifetime of a security association is state inside the UE, which SIP does not show.
- clause: TS 24.229 5.1.1.5.1
  requirement: A 403 to the answer, or no 200 in time, means that the registration has failed.
  level: shall
  judged_by: [invite.registered, register.403-after-challenge]
- clause: TS 24.229 5.1.1.5.1
  requirement: After such a failure, a UE that thinks its old associations dead registers again without protection.
  level: should
  why_not: Whether the UE thinks them dead is its own decision, which SIP does not show.
- clause: TS 24.229 5.1.1.5.3
  requirement: The UE answers a false MAC with an empty response and no auts.
  level: shall
  judged_by: [security.false-mac]
- clause: TS 24.229 5.1.1.5.3
  requirement: The UE answers a stale sequence number with auts.
  level: shall
  judged_by: [security.resync]
- clause: TS 24.229 5.1.1.5.3
  requirement: The REGISTER that refuses a challenge uses the existing associations if there are any, and never new ones.
  level: shall
  judged_by: [security.protected]
- clause: TS 24.229 5.1.1.5.3
  requirement: The REGISTER that refuses a challenge offers new SPIs and a new client port.
  level: shall
  judged_by: [security.client]
- clause: TS 24.229 5.1.1.5.3
  requirement: A UE that supports GIBA registers with it after a 420 that names sec-agree.
  level: shall
  judged_by: [register.giba, register.420-giba]
- clause: TS 24.229 5.1.1.5.4
  requirement: The UE answers a digest challenge with the response of RFC 2617, with cnonce, qop and nc where that needs them.
  level: shall
  judged_by: [security.answer]
- clause: TS 24.229 5.1.1.5.4
  requirement: The answer to a digest challenge keeps the Call-ID of the 401.
  level: shall
  judged_by: [security.answer]
- clause: TS 24.229 5.1.1.5.4
  requirement: The answer to a digest challenge has no header field of the security agreement.
  level: shall
  judged_by: [security.answer]
- clause: TS 24.229 5.1.1.5.4
  requirement: The UE checks rspauth, and keeps a nextnonce.
  level: shall
  why_not: imssim's network never sends Authentication-Info.
- clause: TS 24.229 5.1.1.5.5
  requirement: Under digest, a 403 means that the registration has failed.
  level: shall
  judged_by: [invite.registered, register.403-after-challenge]
- clause: TS 24.229 5.1.1.5.6
  requirement: Under digest with TLS, the UE answers the challenge inside a TLS session.
  level: shall
  why_not: imssim's network never offers TLS.
- clause: TS 24.229 5.1.1.5.7
  requirement: Under digest with TLS, a 403 means that the registration has failed.
  level: shall
  why_not: imssim's network never offers TLS.
- clause: TS 24.229 5.1.1.5.12
  requirement: The UE answers at most two invalid challenges in a row.
  level: shall
  judged_by: [security.invalid-challenges]
- clause: TS 24.229 5.1.1.5A
  requirement: When a NOTIFY shortens its registration, the UE authenticates again in time.
  level: shall
  why_not: A UE does not subscribe to its emergency registration, so no NOTIFY can shorten it.
- clause: TS 24.229 5.1.1.5B
  requirement: A UE that changes its IPv6 address for privacy moves or ends its dialogs, and registers again.
  level: shall
  why_not: The UE alone decides when to change its address, and no driver can ask for it.
- clause: TS 24.229 5.1.1.6
  requirement: A UE that de-registers first ends its dialogs, and then sends a REGISTER with a lifetime of 0 and the usual header fields.
  level: shall
  why_not: "It cannot arise: TS 24.229 5.1.6.6 forbids the UE to end an emergency registration."
- clause: TS 24.229 5.1.2A.1.1
  requirement: A registered Contact is used in other requests without the parameters of registration, such as expires.
  level: shall
  judged_by: [invite.contact]
- clause: TS 24.229 5.1.2A.1.1
  requirement: A registered UE sends its requests from a contact address that it has registered.
  level: shall
  judged_by: [invite.contact, invite.registered]
- clause: TS 24.229 5.1.2A.1.1
  requirement: Under AKA with IPsec, Via and any Contact that is no GRUU name the protected server port.
  level: shall
  judged_by: [security.ports, security.protected-ports]
- clause: TS 24.229 5.1.2A.1.1
  requirement: Under digest, Via and any Contact that is no GRUU name an unprotected port on which the UE listens. It may listen on several, so a Via with another port only warns.
  level: shall
  judged_by: [invite.contact]
- clause: TS 24.229 5.1.2A.1.1
  requirement: Under digest, the UE answers a 407, and puts Proxy-Authorization in later requests.
  level: shall
  why_not: imssim's network authenticates only REGISTER, and never uses proxy authentication.
- clause: TS 24.229 5.1.2A.1.1
  requirement: Under digest with TLS, requests name the protected server port.
  level: shall
  why_not: imssim's network never offers TLS.
- clause: TS 24.229 5.1.2A.1.1
  requirement: Under NASS bundling, requests go to the port that took the registration.
  level: shall
  why_not: imssim's network never offers NASS-IMS bundled authentication.
- clause: TS 24.229 5.1.2A.1.1
  requirement: Under GIBA, requests go to the port that took the registration.
  level: shall
  judged_by: [invite.route]
- clause: TS 24.229 5.1.2A.1.1
  requirement: Under digest without TLS, no request has a header field of the security agreement.
  level: shall
  judged_by: [security.answer]
- clause: TS 24.229 5.1.2A.1.1
  requirement: An attached network in static mode uses TLS with certificates.
  level: shall
  why_not: It is for a private network that is attached as a UE, which imssim's network never serves.
- clause: TS 24.229 5.1.2A.1.1
  requirement: A caller who withholds its identity uses the anonymous From.
  level: shall
  why_not: "It cannot arise: TS 24.229 5.1.6.8 settles the From of an emergency call, and no driver asks for privacy."
- clause: TS 24.229 5.1.2A.1.1
  requirement: The identity of a request is the one in P-Preferred-Identity, or else the default one.
  level: shall
  judged_by: [invite.preferred-identity]
- clause: TS 24.229 5.1.2A.1.1
  requirement: Contact has +sip.instance outside REGISTER only where a trusted node will remove it.
  level: shall
  why_not: SIP does not show whom the UE trusts, and an emergency call without registration must have it.
- clause: TS 24.229 5.1.2A.1.1
  requirement: A UE that was given a GRUU uses it as the Contact of a new dialog.
  level: should
  judged_by: [call.contact, call.marked-gruu]
- clause: TS 24.229 5.1.2A.1.1
  requirement: Without a GRUU, the Contact of a new dialog is the address that was registered.
  level: shall
  judged_by: [invite.contact]
- clause: TS 24.229 5.1.2A.1.1
  requirement: With outbound, Contact has ob and Supported has the option tag.
  level: shall
  why_not: imssim's network never offers outbound (RFC 5626).
- clause: TS 24.229 5.1.2A.1.1
  requirement: A request for a service names it in Contact and P-Preferred-Service.
  level: shall
  judged_by: [invite.contact, invite.features]
- clause: TS 24.229 5.1.2A.1.1
  requirement: A request within a dialog keeps the Contact that the UE used before.
  level: should
  judged_by: [call.contact]
- clause: TS 24.229 5.1.2A.1.1
  requirement: A change that the service does not allow within the dialog needs a new dialog.
  level: shall
  why_not: It rests on the definition of a service, and an emergency call is tied to none.
- clause: TS 24.229 5.1.2A.1.1
  requirement: Where a dialog needs resource priority, each request has Resource-Priority.
  level: shall
  why_not: The P-CSCF gives an emergency call its priority, and SIP does not show whether the UE needs any.
- clause: TS 24.229 5.1.2A.1.1
  requirement: Each request and each response in a dialog has P-Access-Network-Info, except CANCEL, its response and ACK.
  level: shall
  judged_by: [location.access-network]
- clause: TS 24.229 5.1.2A.1.1
  requirement: The first Route of a new dialog is the address of the P-CSCF at which the UE registered.
  level: shall
  judged_by: [invite.route]
- clause: TS 24.229 5.1.2A.1.1
  requirement: That Route has the P-CSCF's protected server port under IPsec, and otherwise the port that took the registration.
  level: shall
  judged_by: [invite.route]
- clause: TS 24.229 5.1.2A.1.1
  requirement: After the P-CSCF, Route holds the Service-Route of the registration and nothing else.
  level: shall
  judged_by: [invite.route]
- clause: TS 24.229 5.1.2A.1.1
  requirement: A UE that is configured to log a dialog marks it with logme.
  level: shall
  why_not: It follows a trace configuration, which imssim's network never gives.
- clause: TS 24.229 5.1.2A.1.1
  requirement: After a 380 that asserts the last Path entry and has the emergency body, the UE makes an emergency call on IMS or CS.
  level: shall
  judged_by: [redirect.emergency, redirect.contact-urn, redirect.path-last]
- clause: TS 24.229 5.1.2A.1.1
  requirement: The UE does not follow the Contact of any other 3xx without asking its user.
  level: should
  judged_by: [redirect.untrusted, redirect.path-not-last, redirect.unasserted, redirect.no-body, retry.302]
- clause: TS 24.229 5.1.2A.1.1
  requirement: A UE that supports session timers repeats its INVITE after a 422, with at least Min-SE.
  level: shall
  judged_by: [retry.amended, retry.422]
- clause: TS 24.229 5.1.2A.1.3
  requirement: A dial string is sent as a tel or SIP URI, with phone-context where its form needs one.
  level: shall
  judged_by: [invite.phone-context, sip.grammar]
- clause: TS 24.229 5.1.2A.1.4
  requirement: A UE that analyses dial strings sends a global number where it can, and otherwise a local one with phone-context.
  level: shall
  judged_by: [invite.phone-context]
- clause: TS 24.229 5.1.2A.1.4
  requirement: Special service numbers are recognised before any dialling plan is applied.
  level: shall
  judged_by: [invite.request-uri, urn.number-112, urn.number-911]
- clause: TS 24.229 5.1.2A.1.4
  requirement: A dial string that stands for a service URN is sent as that URN.
  level: should
  judged_by: [invite.request-uri]
- clause: TS 24.229 5.1.2A.1.5
  requirement: The phone-context of a local number says whether it is local to the home network, to the place, or to neither.
  level: shall
  why_not: Which of the three a number is, the UE decides in its own way.
- clause: TS 24.229 5.1.2A.1.5A
  requirement: The operator's policy on local numbers decides their phone-context.
  level: shall
  why_not: Neither SIP nor a driver shows what the card and device management have configured.
- clause: TS 24.229 5.1.2A.1.6
  requirement: After a 504 from its own path that asks for restoration, the UE makes an initial registration.
  level: shall
  judged_by: [retry.next-pcscf, retry.504-restoration]
- clause: TS 24.229 5.1.2A.1.6
  requirement: After a request times out or its transport fails, the UE gives up that registration and registers at another P-CSCF.
  level: shall
  judged_by: [retry.next-pcscf, retry.tcp-reset]
- clause: TS 24.229 5.1.2A.1.6
  requirement: After a 503 without Retry-After, the UE gives up that registration.
  level: shall
  judged_by: [retry.next-pcscf, retry.503]
- clause: TS 24.229 5.1.2A.1.6
  requirement: It then registers at another P-CSCF that it knows, or else at one that it discovers anew.
  level: shall
  judged_by: [retry.next-pcscf]
- clause: TS 24.229 5.1.2A.1.6
  requirement: After a 503 whose Retry-After is longer than the transaction's timer, the UE does the same, and avoids that P-CSCF for that time.
  level: shall
  judged_by: [retry.next-pcscf, retry.after, retry.503-long]
- clause: TS 24.229 5.1.2A.1.6
  requirement: With outbound, any of these failures ends the flow.
  level: shall
  why_not: imssim's network never offers outbound (RFC 5626).
- clause: TS 24.229 5.1.3.1
  requirement: Where it has several domains, the UE selects one before it sends an INVITE.
  level: shall
  why_not: The choice rests on what the radio and the core indicate, which SIP does not show.
- clause: TS 24.229 5.1.3.1
  requirement: Accept lists application/sdp and application/3gpp-ims+xml.
  level: shall
  judged_by: [invite.accept]
- clause: TS 24.229 5.1.3.1
  requirement: The UE supports preconditions, and uses them unless they are disabled.
  level: should
  why_not: SIP does not show whether the operator has disabled preconditions.
- clause: TS 24.229 5.1.3.1
  requirement: A UE whose operator disables preconditions does not use them.
  level: shall
  why_not: SIP does not show whether the operator has disabled preconditions.
- clause: TS 24.229 5.1.3.1
  requirement: An INVITE that uses preconditions lists 100rel and precondition in Supported.
  level: shall
  judged_by: [invite.extensions]
- clause: TS 24.229 5.1.3.1
  requirement: An initial INVITE does not have precondition in Require.
  level: shall
  judged_by: [invite.extensions]
- clause: TS 24.229 5.1.3.1
  requirement: Once a response with SDP has required preconditions, the UE's later messages with SDP during set-up require them too.
  level: shall
  judged_by: [invite.extensions]
- clause: TS 24.229 5.1.3.1
  requirement: Once a response with SDP has not required preconditions, the UE's later requests with SDP during set-up do not name them.
  level: shall
  judged_by: [invite.extensions]
- clause: TS 24.229 5.1.3.1
  requirement: The UE reports in its next request that its resources are reserved.
  level: shall
  judged_by: [sdp.preconditions]
- clause: TS 24.229 5.1.3.1
  requirement: A UE that wants early media to be authorised says so in P-Early-Media.
  level: shall
  why_not: The header field is the only sign of that wish.
- clause: TS 24.229 5.1.3.1
  requirement: A UE that supports session timers lists timer in Supported.
  level: shall
  judged_by: [invite.extensions]
- clause: TS 24.229 5.1.3.1
  requirement: Session-Expires, if it is there, has the configured interval.
  level: should
  why_not: SIP does not show what interval the UE was configured with.
- clause: TS 24.229 5.1.3.1
  requirement: After a 488 the UE sends a new INVITE.
  level: should
  judged_by: [retry.reattempt, retry.488-offer]
- clause: TS 24.229 5.1.3.1
  requirement: After a 421 that requires preconditions, a UE that may use them calls again with them, and sends UPDATE when its resources are ready.
  level: shall
  judged_by: [retry.amended, retry.421]
- clause: TS 24.229 5.1.3.1
  requirement: After a 503 with Retry-After, the UE does not by itself call through that P-CSCF until the time has passed.
  level: shall
  judged_by: [retry.after, retry.503-retry-after]
- clause: TS 24.229 5.1.3.1
  requirement: After a 380 that it can trust, the UE makes an emergency call on IMS or CS.
  level: shall
  judged_by: [redirect.emergency, redirect.generic-urn, redirect.action, redirect.registered]
- clause: TS 24.229 5.1.3.1
  requirement: After a 199, the UE frees what it held for that early dialog.
  level: shall
  why_not: Those resources lie in the UE and the radio, where SIP does not show them.
- clause: TS 24.229 5.1.3.1
  requirement: The Contact of an INVITE has a feature tag, such as audio, for each kind of streaming media that the UE supports.
  level: shall
  judged_by: [invite.contact]
- clause: TS 24.229 5.1.3.1
  requirement: A CANCEL gives a RELEASE_CAUSE in Reason, where one applies.
  level: shall
  judged_by: [call.release-cause, call.cancel]
- clause: TS 24.229 5.1.4.1
  requirement: The UE handles a call to it, such as a PSAP's callback, as a SIP user agent.
  level: shall
  judged_by: [callback.answered]
- clause: TS 24.229 5.1.4.1
  requirement: A called UE supports preconditions.
  level: should
  why_not: A UE whose operator has disabled them (5.1.5A) answers just as one that lacks them.
- clause: TS 24.229 5.1.4.1
  requirement: When the INVITE offers or requires preconditions, the called UE uses or refuses them according to its resources and policy, and confirms them only if asked.
  level: shall
  judged_by: [callback.preconditions, callback.extensions]
- clause: TS 24.229 5.1.4.1
  requirement: A called UE that uses preconditions requires them in each message with SDP, until the call is set up.
  level: shall
  judged_by: [callback.preconditions, callback.taken-up, callback.extensions]
- clause: TS 24.229 5.1.4.1
  requirement: When the INVITE does not offer preconditions, the called UE does not use them.
  level: shall
  judged_by: [callback.response]
- clause: TS 24.229 5.1.4.1
  requirement: The called UE sends an 18x reliably or not, as its content and the operator's policy demand.
  level: shall
  judged_by: [callback.reliable, callback.extensions]
- clause: TS 24.229 5.1.4.1
  requirement: A called UE that drops a stream after its SDP answer does so with a new offer.
  level: shall
  why_not: The callback has one stream, and no driver can refuse a part of a call.
- clause: TS 24.229 5.1.4.1
  requirement: The called UE's responses, except 100, have a feature tag for each kind of streaming media that it supports.
  level: shall
  judged_by: [callback.response]
- clause: TS 24.229 5.1.4.1
  requirement: When the INVITE offers session timers, a UE that supports them puts Session-Expires and a refresher in its 200.
  level: shall
  judged_by: [callback.session-timer, sip.session-timer, callback.extensions]
- clause: TS 24.229 5.1.5
  requirement: A BYE gives a RELEASE_CAUSE in Reason, where one applies.
  level: shall
  judged_by: [call.release-cause, call.reason, call.release-by-ue]
- clause: TS 24.229 5.1.5
  requirement: A BYE for an unwanted call gives the cause 607, if the network supports that.
  level: shall
  why_not: imssim's network never announces support for 607.
- clause: TS 24.229 5.1.6.1
  requirement: A UE that has both CS and IMS selects the domain of an emergency call by TS 22.101 and TS 23.167.
  level: shall
  why_not: The choice rests on what the radio and the core indicate, which SIP does not show.
- clause: TS 24.229 5.1.6.1
  requirement: A UE that selects CS makes an emergency call there.
  level: shall
  judged_by: [retry.reattempt, retry.cs]
- clause: TS 24.229 5.1.6.1
  requirement: The UE finds out whether it is at home or roaming.
  level: shall
  judged_by: [invite.registered, call.roaming]
- clause: TS 24.229 5.1.6.1
  requirement: A registered UE at home, on an access without emergency bearers, calls on its normal registration. One that registers for emergency may have seen such bearers, and is inconclusive.
  level: shall
  judged_by: [invite.from, call.within-normal]
- clause: TS 24.229 5.1.6.1
  requirement: A registered UE at home, on a network with emergency bearers, registers for emergency and calls on that registration.
  level: shall
  judged_by: [invite.registered, anonymous.credentials, call.registered]
- clause: TS 24.229 5.1.6.1
  requirement: A UE at home that is not registered registers for emergency and calls on that registration.
  level: shall
  judged_by: [invite.registered, anonymous.credentials, register.limited-service]
- clause: TS 24.229 5.1.6.1
  requirement: A roaming UE registers for emergency and calls on that registration.
  level: shall
  judged_by: [invite.registered, anonymous.credentials, call.roaming]
- clause: TS 24.229 5.1.6.1
  requirement: The timer emerg-reg, if the UE has it, runs from the choice of IMS until a final response to the emergency REGISTER.
  level: shall
  judged_by: [timer.emerg-reg]
- clause: TS 24.229 5.1.6.1
  requirement: When emerg-reg expires after the REGISTER was sent, the UE treats the registration as failed.
  level: shall
  judged_by: [timer.emerg-reg]
- clause: TS 24.229 5.1.6.1
  requirement: When emerg-reg expires before a REGISTER was sent, the UE gives up the bearer and selects a domain again.
  level: shall
  why_not: It happens before any SIP is sent.
- clause: TS 24.229 5.1.6.1
  requirement: The card's value for emerg-reg outranks the one from device management.
  level: shall
  why_not: Neither SIP nor a driver shows what the card and device management have configured.
- clause: TS 24.229 5.1.6.1
  requirement: A UE without credentials calls without registering.
  level: shall
  judged_by: [anonymous.from, call.anonymous]
- clause: TS 24.229 5.1.6.2
  requirement: Where an emergency registration is needed, it comes before the INVITE.
  level: shall
  judged_by: [invite.registered, call.registered, register.403]
- clause: TS 24.229 5.1.6.2
  requirement: The UE has one emergency registration at a time, and a new one with another contact ends the old one.
  level: shall
  judged_by: [invite.contact, invite.registered, register.new-address]
- clause: TS 24.229 5.1.6.2
  requirement: The Contact URI of an emergency REGISTER has the sos parameter.
  level: shall
  judged_by: [register.sos]
- clause: TS 24.229 5.1.6.2
  requirement: From and To are the first provisioned identity, or else the default one of the normal registration, or else the temporary one. SIP does not show what the card holds, so any of these passes.
  level: shall
  judged_by: [register.identity]
- clause: TS 24.229 5.1.6.2
  requirement: The emergency registration does not depend on any other registration.
  level: shall
  judged_by: [register.independent]
- clause: TS 24.229 5.1.6.2
  requirement: The bearers of an emergency call do not depend on the UE's other bearers.
  level: shall
  why_not: Bearers lie below IP, where SIP does not show them.
- clause: TS 24.229 5.1.6.2
  requirement: The signalling and media of an emergency call do not depend on the UE's other signalling and media.
  level: shall
  judged_by: [register.independent, call.beside-ordinary, call.audio]
- clause: TS 24.229 5.1.6.2
  requirement: A UE without GIBA calls without registration after a 420 that asks for that.
  level: shall
  judged_by: [register.anonymous-next, register.420-anonymous]
- clause: TS 24.229 5.1.6.2
  requirement: The UE calls without registration after a 403 that asks for that.
  level: shall
  judged_by: [register.anonymous-next, register.403-anonymous]
- clause: TS 24.229 5.1.6.2A
  requirement: A UE that gets another IP address during its emergency registration registers for emergency anew.
  level: shall
  judged_by: [invite.registered, register.new-address]
- clause: TS 24.229 5.1.6.3
  requirement: The UE does not subscribe to the reg event for an emergency registration.
  level: shall
  judged_by: [register.no-subscribe]
- clause: TS 24.229 5.1.6.4
  requirement: Once half its lifetime has passed, an emergency registration is refreshed if an emergency dialog or transaction is in progress.
  level: shall
  judged_by: [register.refresh, register.refresh-in-call, register.refresh-challenged]
- clause: TS 24.229 5.1.6.4
  requirement: Once half its lifetime has passed, an emergency registration is refreshed when the user makes an emergency call.
  level: shall
  judged_by: [register.refresh, register.refresh-on-call]
- clause: TS 24.229 5.1.6.4
  requirement: An emergency registration is refreshed at no other time.
  level: shall
  judged_by: [register.no-refresh, register.no-idle-refresh]
- clause: TS 24.229 5.1.6.5
  requirement: An emergency registration is authenticated like any other.
  level: shall
  judged_by: [security.answer, security.aka]
- clause: TS 24.229 5.1.6.6
  requirement: The UE never de-registers an emergency registration.
  level: shall
  judged_by: [register.no-deregistration]
- clause: TS 24.229 5.1.6.8.1
  requirement: The UE turns an emergency number into an sos service URN.
  level: shall
  judged_by: [invite.request-uri, urn.number-112, urn.number-911]
- clause: TS 24.229 5.1.6.8.1
  requirement: Unless a 380 names one, the URN is one of the eight standard ones, or comes from the network's list of numbers.
  level: shall
  judged_by: [invite.known-urn, redirect.no-contact, redirect.not-sos]
- clause: TS 24.229 5.1.6.8.1
  requirement: A UE that can tell the type of emergency uses the URN of that type.
  level: shall
  judged_by: [urn.derivation, urn.one-type, retry.keeps-urn]
- clause: TS 24.229 5.1.6.8.1
  requirement: After a 380 whose Contact is an sos URN, that URN is the next Request-URI.
  level: shall
  judged_by: [redirect.target, redirect.contact-urn, redirect.generic-urn, redirect.country-specific, redirect.unmapped-urn, redirect.twice]
- clause: TS 24.229 5.1.6.8.1
  requirement: The UE acknowledges a 380 with the emergency body, and ends that attempt.
  level: shall
  judged_by: [sip.ack, redirect.emergency-invite]
- clause: TS 24.229 5.1.6.8.1
  requirement: The timer emerg-request, if the UE has it, runs from the INVITE until an 18x.
  level: shall
  judged_by: [timer.emerg-request, timer.emerg-request-100, timer.emerg-request-18x]
- clause: TS 24.229 5.1.6.8.1
  requirement: When emerg-request expires, the UE treats the attempt as failed and goes on by TS 23.167 7.3.
  level: shall
  judged_by: [timer.emerg-request, retry.reattempt]
- clause: TS 24.229 5.1.6.8.1
  requirement: The card's value for emerg-request outranks the one from device management.
  level: shall
  why_not: Neither SIP nor a driver shows what the card and device management have configured.
- clause: TS 24.229 5.1.6.8.2
  requirement: It sends from the address and port on which it expects responses and requests.
  level: shall
  judged_by: [anonymous.contact, anonymous.via]
- clause: TS 24.229 5.1.6.8.2
  requirement: It first gets an IP address, a P-CSCF and a bearer for signalling.
  level: shall
  judged_by: [call.anonymous]
- clause: TS 24.229 5.1.6.8.2
  requirement: Its INVITE goes to the port that discovery gave, or else to the default port.
  level: shall
  judged_by: [invite.route, security.cleartext]
- clause: TS 24.229 5.1.6.8.2
  requirement: From is anonymous.
  level: shall
  judged_by: [anonymous.from, call.anonymous, register.limited-unauthenticated]
- clause: TS 24.229 5.1.6.8.2
  requirement: The Request-URI is the emergency service URN.
  level: shall
  judged_by: [invite.request-uri]
- clause: TS 24.229 5.1.6.8.2
  requirement: To is the same URN as the Request-URI.
  level: shall
  judged_by: [invite.to]
- clause: TS 24.229 5.1.6.8.2
  requirement: Its requests and responses name the cell or access point in P-Access-Network-Info, except CANCEL, its response and ACK.
  level: shall
  judged_by: [location.access-network]
- clause: TS 24.229 5.1.6.8.2
  requirement: P-Preferred-Identity holds an equipment identifier where the access's annex defines one.
  level: shall
  why_not: The emergency clauses of annexes B, L, R, U and W define none.
- clause: TS 24.229 5.1.6.8.2
  requirement: Contact has the UE's IP address and the unprotected port on which it takes requests.
  level: shall
  judged_by: [anonymous.contact]
- clause: TS 24.229 5.1.6.8.2
  requirement: Contact has +sip.instance, and is no GRUU.
  level: shall
  judged_by: [anonymous.contact, anonymous.imei]
- clause: TS 24.229 5.1.6.8.2
  requirement: Via has the UE's IP address and, on UDP, the port where it awaits responses and rport with no value.
  level: shall
  judged_by: [anonymous.via]
- clause: TS 24.229 5.1.6.8.2
  requirement: Via offers keep, unless keep-alives are configured off or the access has no NAT.
  level: shall
  why_not: SIP does not show how the UE is configured, so a UE that leaves keep out may be right.
- clause: TS 24.229 5.1.6.8.2
  requirement: A UE that knows its location, or a URI for it, sends Geolocation.
  level: shall
  judged_by: [location.present, location.reported, location.anonymous]
- clause: TS 24.229 5.1.6.8.2
  requirement: A location by value is a PIDF-LO in the body, which Geolocation names by its Content-ID.
  level: shall
  judged_by: [location.cid, location.pidf]
- clause: TS 24.229 5.1.6.8.2
  requirement: The PIDF-LO has the Content-Disposition render, with handling=optional.
  level: shall
  judged_by: [location.disposition]
- clause: TS 24.229 5.1.6.8.2
  requirement: "An INVITE with Geolocation has Geolocation-Routing: yes."
  level: shall
  judged_by: [location.routing]
- clause: TS 24.229 5.1.6.8.2
  requirement: A UE that has no location sends no Geolocation.
  level: shall
  judged_by: [location.absent]
- clause: TS 24.229 5.1.6.8.2
  requirement: Where the access allows location discovery, a UE that supports it says so in Recv-Info and Accept.
  level: shall
  judged_by: [location.discovery]
- clause: TS 24.229 5.1.6.8.2
  requirement: Route has only the P-CSCF, by its IP address and unprotected port.
  level: shall
  judged_by: [invite.route]
- clause: TS 24.229 5.1.6.8.2
  requirement: A UE that called over TCP from behind NAT keeps that connection for the whole call.
  level: shall
  why_not: It arises only behind a NAT, which neither a behaviour nor a driver can put in the path.
- clause: TS 24.229 5.1.6.8.2
  requirement: A UE behind NAT sends keep-alives once a response gives keep a value.
  level: shall
  why_not: It arises only behind a NAT, which neither a behaviour nor a driver can put in the path.
- clause: TS 24.229 5.1.6.8.3
  requirement: From is the identity of the emergency registration, or its tel URI.
  level: shall
  judged_by: [invite.from, call.registered]
- clause: TS 24.229 5.1.6.8.3
  requirement: The Request-URI is the emergency service URN.
  level: shall
  judged_by: [invite.request-uri]
- clause: TS 24.229 5.1.6.8.3
  requirement: To is the same URN as the Request-URI.
  level: shall
  judged_by: [invite.to]
- clause: TS 24.229 5.1.6.8.3
  requirement: P-Access-Network-Info names the cell or access point, if the UE knows it.
  level: shall
  judged_by: [location.access-network, location.lte, location.nr, location.gprs, location.wlan]
- clause: TS 24.229 5.1.6.8.3
  requirement: One or two P-Preferred-Identity values hold the identity of the emergency registration, or its tel URI.
  level: shall
  judged_by: [invite.preferred-identity]
- clause: TS 24.229 5.1.6.8.3
  requirement: A UE that knows its location, or a URI for it, sends Geolocation.
  level: shall
  judged_by: [location.present, location.reported, location.known, retry.keeps-location]
- clause: TS 24.229 5.1.6.8.3
  requirement: A location by value is a PIDF-LO in the body, which Geolocation names by its Content-ID.
  level: shall
  judged_by: [location.cid, location.pidf]
- clause: TS 24.229 5.1.6.8.3
  requirement: The PIDF-LO has the Content-Disposition render, with handling=optional.
  level: shall
  judged_by: [location.disposition]
- clause: TS 24.229 5.1.6.8.3
  requirement: "An INVITE with Geolocation has Geolocation-Routing: yes."
  level: shall
  judged_by: [location.routing]
- clause: TS 24.229 5.1.6.8.3
  requirement: A UE that has no location sends no Geolocation.
  level: shall
  judged_by: [location.absent, location.unknown]
- clause: TS 24.229 5.1.6.8.3
  requirement: Where the access allows location discovery, a UE that supports it says so in Recv-Info and Accept.
  level: shall
  judged_by: [location.discovery]
- clause: TS 24.229 5.1.6.8.3
  requirement: After a trusted 380 to its emergency call, a UE that has CS and has not yet tried it calls there.
  level: shall
  judged_by: [retry.reattempt, retry.cs, redirect.emergency-invite]
- clause: TS 24.229 5.1.6.8.3
  requirement: Otherwise it registers for emergency in another visited network if the 380 asks for that, or pursues the call in a way of its own.
  level: shall
  judged_by: [redirect.target, redirect.emergency-invite]
- clause: TS 24.229 5.1.6.8.4
  requirement: The Request-URI is the emergency service URN.
  level: shall
  judged_by: [invite.request-uri, call.within-normal]
- clause: TS 24.229 5.1.6.8.4
  requirement: To is the same URN as the Request-URI.
  level: shall
  judged_by: [invite.to]
- clause: TS 24.229 5.1.6.8.4
  requirement: From is a registered identity, or its tel URI.
  level: shall
  judged_by: [invite.from]
- clause: TS 24.229 5.1.6.8.4
  requirement: P-Access-Network-Info names the cell or access point, if the UE knows it.
  level: shall
  judged_by: [location.access-network]
- clause: TS 24.229 5.1.6.8.4
  requirement: One or two P-Preferred-Identity values hold a registered identity, or its tel URI.
  level: shall
  judged_by: [invite.preferred-identity]
- clause: TS 24.229 5.1.6.8.4
  requirement: A UE that knows its location, or a URI for it, sends Geolocation.
  level: shall
  judged_by: [location.present, location.reported, call.within-normal]
- clause: TS 24.229 5.1.6.8.4
  requirement: A location by value is a PIDF-LO in the body, which Geolocation names by its Content-ID.
  level: shall
  judged_by: [location.cid, location.pidf]
- clause: TS 24.229 5.1.6.8.4
  requirement: The PIDF-LO has the Content-Disposition render, with handling=optional.
  level: shall
  judged_by: [location.disposition]
- clause: TS 24.229 5.1.6.8.4
  requirement: "An INVITE with Geolocation has Geolocation-Routing: yes."
  level: shall
  judged_by: [location.routing]
- clause: TS 24.229 5.1.6.8.4
  requirement: A UE that has no location sends no Geolocation.
  level: shall
  judged_by: [location.absent]
- clause: TS 24.229 5.1.6.8.4
  requirement: Where the access allows location discovery, a UE that supports it says so in Recv-Info and Accept.
  level: shall
  judged_by: [location.discovery]
- clause: TS 24.229 5.1.6.8.4
  requirement: Contact is the public GRUU if the UE has one, and otherwise the address and port that it registered.
  level: shall
  judged_by: [invite.contact, security.ports]
- clause: TS 24.229 5.1.6.8.4
  requirement: After a trusted 380 the UE registers for emergency if it is asked to, or calls on CS, or pursues the call in a way of its own.
  level: shall
  judged_by: [redirect.target, retry.reattempt, redirect.within-normal]
- clause: TS 24.229 5.1.6.9
  requirement: An emergency call is released like any other.
  level: shall
  judged_by: [call.release, call.kept, call.bye-answered, call.release-by-ue, call.release-by-psap]
- clause: TS 24.229 5.1.6.10
  requirement: When a response asserts an emergency number, a UE that knows its location and has not sent it sends an UPDATE.
  level: shall
  judged_by: [call.update, call.marked-emergency]
- clause: TS 24.229 5.1.6.10
  requirement: It also sends an UPDATE if its Contact lacked its public GRUU or, where it has none, its protected port.
  level: shall
  judged_by: [call.update, call.marked-gruu]
- clause: TS 24.229 5.1.6.10
  requirement: That UPDATE names the cell or access point in P-Access-Network-Info.
  level: shall
  judged_by: [location.access-network]
- clause: TS 24.229 5.1.6.10
  requirement: That UPDATE carries the location, by reference or as a PIDF-LO that is marked render and optional.
  level: shall
  judged_by: [call.update, location.cid, location.pidf, location.disposition]
- clause: TS 24.229 5.1.6.10
  requirement: "An UPDATE with Geolocation has Geolocation-Routing: yes."
  level: shall
  judged_by: [location.routing]
- clause: TS 24.229 5.1.6.10
  requirement: A UE that has no location puts no Geolocation in that UPDATE.
  level: shall
  judged_by: [location.absent, call.marked-no-location]
- clause: TS 24.229 5.1.6.10
  requirement: The Contact of that UPDATE is the public GRUU, or else the registered address and port.
  level: shall
  judged_by: [call.update, call.marked-gruu]
- clause: TS 24.229 5.1.6.11.1
  requirement: A manual eCall goes to urn:service:sos.ecall.manual.
  level: shall
  judged_by: [ecall.urn, ecall.manual]
- clause: TS 24.229 5.1.6.11.1
  requirement: An automatic eCall goes to urn:service:sos.ecall.automatic.
  level: shall
  judged_by: [ecall.urn, ecall.automatic]
- clause: TS 24.229 5.1.6.11.2
  requirement: An eCall is an emergency INVITE whose Request-URI is an eCall URN.
  level: shall
  judged_by: [ecall.urn, invite.request-uri]
- clause: TS 24.229 5.1.6.11.2
  requirement: Where the access supports eCall, a multipart/mixed body holds a binary MSD of at most 140 bytes.
  level: shall
  judged_by: [ecall.msd, ecall.headers, ecall.reported]
- clause: TS 24.229 5.1.6.11.2
  requirement: The MSD's Content-Disposition has handling=optional.
  level: shall
  judged_by: [ecall.headers]
- clause: TS 24.229 5.1.6.11.2
  requirement: Accept lists the type of the eCall control block.
  level: shall
  judged_by: [ecall.headers]
- clause: TS 24.229 5.1.6.11.2
  requirement: Recv-Info names the MSD package.
  level: shall
  judged_by: [ecall.headers]
- clause: TS 24.229 5.1.6.11.2
  requirement: After a 200 that does not acknowledge its MSD as received, the UE holds the call and uses its audio stream.
  level: shall
  judged_by: [call.kept, call.audio, ecall.negative-ack, ecall.no-ack, ecall.wrong-ack]
- clause: TS 24.229 5.1.6.11.2
  requirement: That audio carries the MSD, by the in-band modem of TS 26.267.
  level: shall
  why_not: The modem's tones lie in the audio, and neither SIP nor a driver shows what they carry.
- clause: TS 24.229 5.1.6.11.2
  requirement: After a 200 that acknowledges its MSD, the UE counts it as delivered.
  level: shall
  why_not: It changes only the UE's own state, and whether the in-band modem sounds.
- clause: TS 24.229 5.1.6.11.2
  requirement: After a 486, 600 or 603 that acknowledges its MSD, the UE selects a domain and tries the eCall again.
  level: shall
  judged_by: [retry.reattempt, ecall.486, ecall.600, ecall.603, ecall.486-manual, ecall.600-manual, ecall.603-manual]
- clause: TS 24.229 5.1.6.11.2
  requirement: After any other failure, the UE selects a domain and tries the eCall again.
  level: shall
  judged_by: [retry.reattempt, ecall.refused]
- clause: TS 24.229 5.1.6.11.3
  requirement: When the PSAP asks for the MSD, a UE that can do so sends an updated one of at most 140 bytes in an INFO.
  level: shall
  judged_by: [ecall.update, ecall.msd, ecall.msd-update, ecall.msd-update-automatic]
- clause: TS 24.229 5.1.6.11.3
  requirement: That INFO names the MSD package, and has a multipart/mixed body marked Info-Package whose part is marked By-Reference.
  level: shall
  judged_by: [ecall.update, ecall.headers]
- clause: TS 24.229 5.1.6.11.3
  requirement: A UE that cannot do so sends an INFO of the same form, whose ack names the request and reports failure with a reason.
  level: shall
  judged_by: [ecall.unsupported, ecall.msd-update]
- clause: TS 24.229 5.1.6.12.2
  requirement: A UE that offered location discovery responds to an INFO that asks for its location.
  level: shall
  judged_by: [location.publish, location.on-request]
- clause: TS 24.229 5.1.6.12.3
  requirement: After its 200 to that INFO, a UE that has or obtains its location sends it.
  level: shall
  judged_by: [location.publish, location.on-request]
- clause: TS 24.229 5.1.6.12.3
  requirement: A UE that has no location and has stopped looking says so.
  level: shall
  judged_by: [location.publish, location.on-request-unknown]
- clause: TS 24.229 5.1.6.12.3
  requirement: It does either with a PUBLISH in the call's dialog, whose body is a PIDF.
  level: shall
  judged_by: [location.publish, location.pidf, sip.dialog]
- clause: TS 24.229 6.1.1
  requirement: SDP is not encrypted.
  level: shall
  judged_by: [invite.offer]
- clause: TS 24.229 6.1.1
  requirement: A message has SDP only to change the session, or where the rules of SIP call for it. An offer that changes nothing is legal.
  level: shall
  judged_by: [invite.offer]
- clause: TS 24.229 6.1.1
  requirement: The UE sends audio in packets of the length that ptime or maxprate asks for, or else of the codec's default, and that length suits each codec.
  level: should
  why_not: It concerns RTP, and the UE may depart from it to fit the resources that the radio gives.
- clause: TS 24.229 6.1.1
  requirement: Each audio or video stream over RTP whose port is not 0 has b=AS.
  level: shall
  judged_by: [sdp.bandwidth]
- clause: TS 24.229 6.1.1
  requirement: Optional bw-info and TIAS values follow TS 26.114 and RFC 3890.
  level: shall
  why_not: Their right values depend on the UE's encoder, which SIP does not show.
- clause: TS 24.229 6.1.1
  requirement: A UE that is configured with its own RTCP bandwidth gives both b=RS and b=RR.
  level: shall
  judged_by: [sdp.bandwidth]
- clause: TS 24.229 6.1.1
  requirement: A UE that supports DTMF offers telephone-event at the clock rate of each of its audio codecs.
  level: shall
  judged_by: [sdp.dtmf]
- clause: TS 24.229 6.1.1
  requirement: The UE sets up bearers as the SDP groups its streams, and reserves resources as soon as it knows enough.
  level: shall
  why_not: Bearers lie below IP, where SIP does not show them.
- clause: TS 24.229 6.1.1
  requirement: Preconditions are reported as met for resources that the UE uses again.
  level: shall
  why_not: SIP does not show which resources the UE already holds.
- clause: TS 24.229 6.1.1
  requirement: When a bearer is refused, lost or reduced, the UE closes the stream, or ends or cancels the call.
  level: shall
  why_not: It starts from an event on the radio bearer, which neither a behaviour nor a driver can give.
- clause: TS 24.229 6.1.1
  requirement: Media over TCP follows RFC 4145.
  level: shall
  why_not: imssim's network never accepts media over TCP.
- clause: TS 24.229 6.1.1
  requirement: The UE leaves out the media types that the operator's policy bars.
  level: shall
  why_not: Neither SIP nor a driver shows what the card and device management have configured.
- clause: TS 24.229 6.1.2
  requirement: An INVITE has an SDP offer with at least one stream.
  level: shall
  judged_by: [invite.offer]
- clause: TS 24.229 6.1.2
  requirement: The offer reflects what the UE can do and what its user wants.
  level: shall
  judged_by: [call.audio]
- clause: TS 24.229 6.1.2
  requirement: An offer with preconditions gives the status of both segments, and makes the local one mandatory.
  level: shall
  judged_by: [sdp.preconditions]
- clause: TS 24.229 6.1.2
  requirement: An offer does not ask the other side to confirm its reservation.
  level: shall
  judged_by: [sdp.preconditions]
- clause: TS 24.229 6.1.2
  requirement: Where both sides announced security to the access edge, the offer asks for it.
  level: shall
  why_not: imssim's network never offers media security.
- clause: TS 24.229 6.1.2
  requirement: Where the P-CSCF did not announce security to the access edge, no stream has 3ge2ae:requested.
  level: shall
  judged_by: [sdp.security]
- clause: TS 24.229 6.1.2
  requirement: The offer of an emergency call has no end-to-end media security.
  level: shall
  judged_by: [sdp.security]
- clause: TS 24.229 6.1.2
  requirement: After a 488, the offer holds only media and codecs that each 488 of that attempt allowed.
  level: shall
  judged_by: [retry.offer, retry.488-offer]
- clause: TS 24.229 6.1.2
  requirement: After a 488, the codecs stand in the order that it gave.
  level: shall
  judged_by: [retry.offer, retry.488-offer]
- clause: TS 24.229 6.1.2
  requirement: The UE confirms its reservation with an offer in which its local preconditions are met.
  level: shall
  judged_by: [sdp.preconditions]
- clause: TS 24.229 6.1.2
  requirement: The UE acknowledges a refusal of its IPv6 media address.
  level: shall
  judged_by: [sip.ack]
- clause: TS 24.229 6.1.3
  requirement: A called UE that has its resources answers an offer without preconditions with active streams, unless they were offered inactive.
  level: shall
  judged_by: [sdp.answer, sdp.direction, callback.answered]
- clause: TS 24.229 6.1.3
  requirement: A called UE that answered with inactive streams makes them active when its resources are ready.
  level: shall
  judged_by: [sdp.direction]
- clause: TS 24.229 6.1.3
  requirement: The answer has one codec for each stream, besides telephone-event.
  level: shall
  judged_by: [sdp.answer]
- clause: TS 24.229 6.1.3
  requirement: A called UE that can use none of the offered codecs sends a 488 with SDP that lists its own.
  level: shall
  judged_by: [sdp.answer, callback.no-codec]
- clause: TS 24.229 6.1.3
  requirement: A called UE that uses preconditions states its own, and asks the caller to confirm theirs.
  level: shall
  judged_by: [callback.preconditions, callback.extensions]
- clause: TS 24.229 6.1.3
  requirement: A called UE answers in the offer's IP version if it has that, and otherwise sends a 488 with warning 301.
  level: shall
  judged_by: [sdp.answer]
- clause: TS 24.229 6.1.3
  requirement: A called UE answers protected media with the same protection.
  level: shall
  why_not: imssim's network never offers media security.
- clause: TS 24.229 6.1.4
  requirement: A change to a session that uses preconditions states them for each stream, and is cancelled or refused with 580 if resources are lacking.
  level: shall
  why_not: It rests on radio resources, which SIP does not show, and imssim's network never offers preconditions in a call that is up.
- clause: TS 24.229 7.2A.4.2
  requirement: The UE gives an access type, and leaves access classes and network-provided to the network.
  level: shall
  judged_by: [location.access-network]
- clause: TS 24.229 7.2A.4.2
  requirement: The UE does not insert local-time-zone, daylight-saving-time, gstn-location, GSTN or untrusted-non-3GPP-VIRTUAL-EPC.
  level: shall
  judged_by: [location.access-network]
- clause: TS 24.229 7.2A.4.3
  requirement: The access type is one of those listed, and is the one in use. The second shows only in a case for that access.
  level: shall
  judged_by: [location.access-network, location.access-type]
- clause: TS 24.229 7.2A.4.3
  requirement: On GERAN, cgi-3gpp holds MCC, MNC, LAC and CI.
  level: shall
  judged_by: [location.access-network, location.gprs]
- clause: TS 24.229 7.2A.4.3
  requirement: On UTRAN, utran-cell-id-3gpp holds MCC, MNC, LAC and a cell of 7 hex digits.
  level: shall
  judged_by: [location.access-network, location.gprs]
- clause: TS 24.229 7.2A.4.3
  requirement: On WLAN, i-wlan-node-id holds the access point's MAC address without separators.
  level: shall
  judged_by: [location.access-network, location.wlan]
- clause: TS 24.229 7.2A.4.3
  requirement: On E-UTRAN, utran-cell-id-3gpp holds MCC, MNC, a TAC of 4 hex digits (6 on a 5G core) and the ECI.
  level: shall
  judged_by: [location.access-network, location.lte]
- clause: TS 24.229 7.2A.4.3
  requirement: On E-UTRAN, MCC and MNC are those of the cell's global identity.
  level: should
  why_not: SIP does not show what the cell broadcasts, and a shared cell may have another PLMN than the core.
- clause: TS 24.229 7.2A.4.3
  requirement: Through a ProSe relay, utran-cell-id-3gpp holds MCC, MNC and the ECI, with no TAC.
  level: shall
  judged_by: [location.access-network]
- clause: TS 24.229 7.2A.4.3
  requirement: On NR, licensed or not, utran-cell-id-3gpp holds MCC, MNC, a TAC of 6 hex digits, the NCI and perhaps a NID.
  level: shall
  judged_by: [location.access-network, location.nr]
- clause: TS 24.229 7.2A.4.3
  requirement: On 3GPP2, fixed and satellite access, the header field has that access's own identifier.
  level: shall
  why_not: imssim's network stands only for 3GPP access and WLAN.
- clause: TS 24.229 5.1.2A.1.1
  requirement: A UE that has security associations ignores a response that comes outside them.
  level: shall
  judged_by: [security.discard, security.unprotected]
- clause: TS 24.229 5.1.3.1
  requirement: The UE acknowledges a second 200 to its INVITE, and ends that dialog with BYE.
  level: shall
  judged_by: [call.second-answer, call.forked]
- clause: TS 24.229 5.1.6.8.2
  requirement: A UE without registration refuses or ignores unprotected messages that are no part of its emergency call.
  level: shall
  judged_by: [security.discard, call.anonymous-stray]
- clause: TS 24.229 6.1.2
  requirement: When an answer leaves several codecs for a stream, the UE soon offers just one.
  level: shall
  judged_by: [sdp.one-codec, call.several-codecs]
- clause: TS 24.229 5.1.1.2.1
  requirement: A UE that uses outbound sends both reg-id and the option tag.
  level: shall
  judged_by: [register.contact]
- clause: TS 24.229 5.1.2A.2
  requirement: A called UE puts no P-Early-Media in any message.
  level: shall
  judged_by: [callback.response]
- clause: TS 24.229 5.1.1.2.1
  requirement: The keep parameter that a REGISTER offers has no value.
  level: shall
  judged_by: [register.via]
- clause: TS 24.229 5.1.6.2
  requirement: The contact address of an emergency registration serves only emergency calls.
  level: shall
  judged_by: [invite.contact]
- clause: TS 24.229 5.1.1.1A
  requirement: The temporary identity stands only in a REGISTER.
  level: shall
  judged_by: [invite.from]
- clause: TS 24.229 5.1.2A.2
  requirement: A called UE gives its registered contact address and port, without the parameters of registration.
  level: shall
  judged_by: [callback.response]
- clause: TS 24.229 5.1.2A.2
  requirement: The responses of a called UE have P-Access-Network-Info, except that to a CANCEL.
  level: shall
  judged_by: [location.access-network]
- clause: TS 24.229 5.1.6.8.2
  requirement: The keep parameter that the INVITE offers has no value.
  level: shall
  judged_by: [anonymous.via]
- clause: TS 24.229 5.1.6.8.3, RFC 3325 9.2
  requirement: Of two preferred identities, one is a SIP URI and the other a tel URI.
  level: shall
  judged_by: [invite.preferred-identity]
- clause: TS 24.229 5.1.1.4.1
  requirement: A refresh keeps the instance that was registered.
  level: shall
  judged_by: [register.instance]
- clause: TS 24.229 6.1.2
  requirement: After a 488, the offer's other parameters lie within those that it allowed.
  level: shall
  why_not: The clause does not say which parameters bind, and a bandwidth in a 488 may be an example or a limit.
- clause: TS 24.229 5.1.4A.1
  requirement: A call that was set up without preconditions does not offer them when it is modified.
  level: shall
  judged_by: [invite.extensions]
