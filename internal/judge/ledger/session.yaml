- clause: RFC 3264 8
  requirement: SDP that differs from the UE's last has the same o= line, with the version raised by one.
  level: shall
  judged_by: [sdp.modification]
- clause: RFC 4566 5
  requirement: Each line of SDP has its form, and stands in its order.
  level: shall
  judged_by: [sdp.grammar]
- clause: RFC 4566 6, 8.2.3
  requirement: Each dynamic payload type has one rtpmap, and each fmtp is for a format of its stream.
  level: shall
  judged_by: [sdp.grammar]
- clause: RFC 3264 5, 5.1
  requirement: The numbers in o= fit 63 bits, and ptime is above 0.
  level: shall
  judged_by: [sdp.grammar]
- clause: RFC 3264 5
  requirement: The version in the o= line of a first offer is below 2^62-1.
  level: shall
  judged_by: [invite.offer]
- clause: RFC 3264 5.1, 6.1
  requirement: The UE sends RTP only on a stream that it has marked for sending.
  level: shall
  judged_by: [sdp.direction]
- clause: RFC 3264 6
  requirement: An answer repeats the offer's t= line, and leaves a closed stream closed.
  level: shall
  judged_by: [sdp.answer]
- clause: RFC 3264 6.1
  requirement: An answer's direction fits that of the offer.
  level: shall
  judged_by: [sdp.answer]
- clause: RFC 4867 8.2.1, 8.3.1
  requirement: AMR has its own clock rate, and an answer keeps the offer's packing.
  level: shall
  judged_by: [sdp.grammar, sdp.answer]
- clause: RFC 3264 8
  requirement: Later SDP keeps every m= line.
  level: shall
  judged_by: [sdp.modification]
- clause: RFC 3264 8.3.2
  requirement: A dynamic payload type keeps its codec throughout a call.
  level: shall
  judged_by: [sdp.modification]
- clause: RFC 3312 4, 5.1.1
  requirement: An offer with preconditions gives the current and the desired status of both segments, in their form.
  level: shall
  judged_by: [sdp.preconditions]
- clause: RFC 3264 6, 6.1
  requirement: An answer has the streams of its offer in their order, and accepts audio only with a codec that was offered.
  level: shall
  judged_by: [sdp.answer]
- clause: RFC 3264 7
  requirement: The UE sends media in a format of the answer. Packets in other formats, and the frames within a packet, are not judged.
  level: shall
  judged_by: [call.audio]
