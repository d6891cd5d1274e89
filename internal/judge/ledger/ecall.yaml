- clause: RFC 8147 5, 6
  requirement: The MSD is sent in binary, in the packed encoding of EN 15722, under its own media type.
  level: shall
  judged_by: [ecall.msd]
- clause: RFC 8147 6
  requirement: An MSD has a unique Content-ID, which Call-Info names with the purpose EmergencyCallData.eCall.MSD.
  level: shall
  judged_by: [ecall.headers]
- clause: RFC 8147 6
  requirement: A control block has a Content-ID, which Call-Info names with the purpose EmergencyCallData.Control.
  level: shall
  judged_by: [ecall.headers]
- clause: RFC 8147 6, 14.9.6
  requirement: An MSD or a control block is inside a multipart body, even when it is alone.
  level: shall
  judged_by: [ecall.headers]
- clause: RFC 8147 6
  requirement: An MSD or a control block has the disposition by-reference. In the INVITE another only warns, unless the lab lists TS 34.229.
  level: shall
  judged_by: [ecall.headers]
- clause: RFC 8147 6
  requirement: The first INVITE of an eCall carries the MSD.
  level: shall
  judged_by: [ecall.msd, ecall.manual, ecall.automatic]
- clause: RFC 8147 6
  requirement: In the INVITE, the MSD, a control block and a PIDF-LO are each marked handling=optional.
  level: shall
  judged_by: [ecall.headers, location.disposition]
- clause: RFC 8147 6, 9, 9.1.3
  requirement: When the PSAP asks for the MSD, the vehicle sends a fresh one in an INFO of its own.
  level: shall
  judged_by: [ecall.update, ecall.msd-update, ecall.msd-update-automatic]
- clause: RFC 8147 6, 9
  requirement: A vehicle that cannot send the MSD says so in an ack, with success false and a reason.
  level: shall
  judged_by: [ecall.update, ecall.unsupported]
- clause: RFC 8147 6
  requirement: After the INVITE, the vehicle sends an MSD only when it is asked.
  level: should
  judged_by: [ecall.unasked]
- clause: RFC 8147 7
  requirement: An eCall goes to the URN for a manual or for an automatic eCall, as it was triggered.
  level: shall
  judged_by: [ecall.urn]
- clause: RFC 8147 9
  requirement: The vehicle takes a final response with no control block to mean that its MSD did not reach an eCall PSAP, and holds the call. Whether it then sends the MSD in the audio is not seen.
  level: shall
  judged_by: [ecall.no-ack]
- clause: RFC 8147 9.1
  requirement: A control block is XML with the root and the namespace of the RFC. The case of the root is not judged, since the test messages of TS 34.229-1 vary it.
  level: shall
  judged_by: [ecall.control]
- clause: RFC 8147 9.1.1, 9.1.1.1
  requirement: An ack names the Content-ID of the part that it acknowledges.
  level: shall
  judged_by: [ecall.unsupported, ecall.control]
- clause: RFC 8147 9.1.1.2
  requirement: An ack has an actionResult, with the action and its success, for each request but a send-data that succeeded. Silence on other data than the MSD only warns.
  level: shall
  judged_by: [ecall.unsupported, ecall.control, ecall.unsupported-request]
- clause: RFC 8147 9.1.1.2, 14.8.2
  requirement: The reason for a failed action is one of the registered ones. The registry can grow, so another only warns.
  level: shall
  judged_by: [ecall.control]
- clause: RFC 8147 9.1.2.1, 9.1.3.1
  requirement: A vehicle that lists its capabilities gives a request element, with its action, for each thing that it can do.
  level: shall
  judged_by: [ecall.control]
- clause: RFC 8147 14.9
  requirement: The vehicle names the package EmergencyCallData.eCall.MSD in Recv-Info.
  level: shall
  judged_by: [ecall.headers]
- clause: RFC 8147 14.9
  requirement: An INFO with eCall data names that package in Info-Package.
  level: shall
  judged_by: [ecall.update, ecall.unsupported]
- clause: RFC 8147 14.9.6
  requirement: Such an INFO holds at most one MSD, names each part in Call-Info, and gives its multipart body the disposition Info-Package. A missing Call-Info only warns there.
  level: shall
  judged_by: [ecall.headers, ecall.update, ecall.unsupported]
- clause: RFC 8147 14.9.7
  requirement: The package is used only in a vehicle's emergency call.
  level: shall
  why_not: A vehicle may have to call another URN than that of an eCall, and SIP does not show whether the caller is one.
- clause: RFC 6086 4.2.1
  requirement: An INFO has no Recv-Info, and is of a package that the peer has asked for.
  level: shall
  judged_by: [sip.info]
- clause: RFC 6086 4.3.2
  requirement: The response to an INFO carries no body of the package.
  level: shall
  judged_by: [sip.info]
