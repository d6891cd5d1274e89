"""Batch 2, broken in one message. Clause, case and verdict were fixed before any trait was run."""
from batch2_parts import CORNERS, FLAT, ellipse, polygon, reshape
from message import token
from registration import DOMAIN
from traits import broken, doubtful

# REGISTER


@broken("TS 24.229 5.1.1.2.1 b, RFC 3261 10.2", "call.registered", "register.identity", on="REGISTER sos")
def register_to_tel_uri(m):
    m["To"] = "<tel:+15555550123>"


@broken("RFC 3261 8.1.1.2", "call.registered", "sip.dialog", on="REGISTER sos")
def register_with_to_tag(m):
    m["To"] += ";tag=" + token()


@broken("TS 24.229 5.1.1.2.1 f", "call.registered", "register.request-uri", on="REGISTER sos")
def register_to_other_domain(m):
    m.uri = "sip:other.invalid"


@doubtful("TS 24.229 5.1.1.2.1 g 2", "call.registered", "register.contact", on="REGISTER sos")
def reg_id_without_outbound(m):
    m["Contact"] += ";reg-id=1"


@broken("TS 24.229 5.1.1.2.1 c", "call.registered", "register.contact", on="REGISTER sos")
def register_without_icsi_that_it_uses(m):
    m.sub("Contact", r';\+g.3gpp.icsi-ref="[^"]*"', "")


@broken("TS 24.229 5.1.1.2.3 a", "call.registered", "security.authorization", on="REGISTER sos", security="digest")
def first_authorization_with_other_realm(m):
    if m.number == 1:
        m.sub("Authorization", 'realm="[^"]*"', 'realm="other.invalid"')


@broken("TS 24.229 5.1.1.4.1 e", "register.refresh-in-call", "register.lifetime", on="REGISTER sos")
def refresh_asks_for_an_hour(m):
    if m.number > 1:
        m["Expires"] = "3600"


@broken("TS 24.229 5.1.1.4.1 g", "register.refresh-on-call", "register.path", on="REGISTER sos")
def refresh_without_supported(m):
    if m.number > 1:
        del m["Supported"]


# INVITE


@broken("RFC 3261 8.1.1.3", "call.registered", "sip.mandatory", on="INVITE sos")
def from_without_tag(m):
    m.sub("From", ";tag=.*", "")


@broken("RFC 3261 8.1.1.7", "call.anonymous", "sip.mandatory", on="INVITE sos")
def via_of_another_version(m):
    m.sub("Via", "SIP/2.0", "SIP/2.1")


@broken("TS 24.229 5.1.2A.1.1 c", "call.within-normal", "invite.route", on="INVITE sos")
def route_beyond_service_route(m):
    m.add("Route", m["Route"].replace("sip:", "sip:orig@"))


@broken("TS 24.229 5.1.6.8.2 6", "call.anonymous", "anonymous.contact", on="INVITE sos")
def anonymous_with_gruu(m):
    m.sub("Contact", "<sip:([^>]*)>", r"<sip:tgruu.7hs@\1;gr>")


@broken("TS 24.229 5.1.6.8.2", "call.anonymous", "invite.route", on="INVITE sos")
def anonymous_with_second_route(m):
    m.add("Route", m["Route"].replace("sip:", "sip:orig@"))


@broken("TS 24.229 5.1.6.8.2 1", "register.403-anonymous", "register.anonymous-next", on="INVITE sos")
def names_itself_after_403(m):
    m.sub("From", ".*>", f"<sip:+15555550123@{DOMAIN}>")


@broken("TS 24.229 5.1.6.8.3 5", "call.registered", "invite.preferred-identity", on="INVITE sos")
def three_preferred_identities(m):
    m.add("P-Preferred-Identity", "<tel:+15555550123>", m["P-Preferred-Identity"])


@broken("TS 24.229 5.1.3.1", "call.registered", "invite.extensions", on="INVITE sos")
def session_expires_without_timer_tag(m):
    m["Session-Expires"] = "1800;refresher=uac"


@broken("TS 24.229 5.1.2A.1.1 3", "call.within-normal", "invite.contact", on="INVITE sos")
def preferred_service_without_icsi_in_contact(m):
    m.sub("Contact", r';\+g.3gpp.icsi-ref="[^"]*"', "")


@broken("TS 24.229 5.1.6.8.1", "urn.number-112", "invite.known-urn", on="INVITE sos", numbers={})
def invents_a_sub_service(m):
    m.uri, m["To"] = "urn:service:sos.112", "<urn:service:sos.112>"


@broken("TS 24.229 5.1.6.8.3 4", "location.lte", "location.access-network", on="INVITE sos")
def access_info_without_cell(m):
    m.sub("P-Access-Network-Info", ";.*", "")


# Location


@broken("TS 24.229 5.1.6.8.3 7", "location.known", "location.cid", on="INVITE sos")
def location_as_plain_xml(m):
    m.part("pidf")["Content-Type"] = "application/xml"


@broken("RFC 5491 5", "location.known", "location.pidf", on="INVITE sos")
def shape_without_reference_system(m):
    m.sub_body(" " + FLAT, "")


@broken("RFC 5491 5", "location.anonymous", "location.pidf", on="INVITE sos")
def orientation_in_grads(m):
    reshape(m, ellipse(9105, 50))


@broken("RFC 5491 5.1", "location.known", "location.pidf", on="INVITE sos")
def clockwise_polygon(m):
    reshape(m, polygon(CORNERS[::-1]))


@broken("RFC 4119 2.2.1", "location.known", "location.pidf", on="INVITE sos")
def geopriv_without_location_info(m):
    m.sub_body("</?gp:location-info>", "")


@broken("TS 24.229 5.1.6.10 1", "call.marked-emergency", "location.access-network", on="UPDATE")
def update_without_cell(m):
    m.sub("P-Access-Network-Info", ";.*", "")


@broken("TS 24.229 5.1.6.10 5", "call.marked-emergency", "call.update", on="UPDATE")
def update_without_contact(m):
    del m["Contact"]


# SDP and eCall


@broken("TS 24.229 6.1.2", "call.registered", "sdp.security", on="INVITE sos")
def asks_for_edge_security_unoffered(m):
    m.part("sdp").body += "a=3ge2ae:requested\r\n"


@broken("TS 24.229 6.1.2", "call.anonymous", "sdp.security", on="INVITE sos")
def end_to_end_media_security(m):
    m.sub_body("RTP/AVP", "RTP/SAVP")
    m.part("sdp").body += f"a=crypto:1 AES_CM_128_HMAC_SHA1_80 inline:{'QUJD' * 10}\r\n"


@broken("TS 24.229 6.1.1", "call.audio", "sdp.bandwidth", on="INVITE sos")
def rtcp_bandwidth_for_senders_only(m):
    m.sub_body("b=RR:0\r\n", "")


@broken("TS 24.229 6.1.3", "callback.answered", "sdp.answer", on="200 INVITE")
def answer_without_codec(m):
    m.sub_body(r"(RTP/AVP) (\d+)( \d+.*?)a=rtpmap:\2 [^\n]*\n(?:a=fmtp:\2 [^\n]*\n)?", r"\1\3")


@broken("TS 24.229 6.1.1", "callback.answered", "sdp.bandwidth", on="200 INVITE")
def answer_without_bandwidth(m):
    m.sub_body("b=AS:80\r\n", "")


@broken("TS 24.229 5.1.6.11.2 2c", "ecall.automatic", "ecall.headers", on="INVITE sos")
def recv_info_of_another_package(m):
    m["Recv-Info"] = "EmergencyCallData.VEDS"


@broken("TS 24.229 5.1.6.11.2 2a", "ecall.manual", "ecall.msd", on="INVITE sos")
def msd_of_141_bytes(m):
    m.part("MSD").body = m.part("MSD").body.ljust(141, "\0")


# Within the transaction or the dialog


@broken("RFC 3261 17.1.1.3", "retry.486", "sip.ack", on="ACK failure")
def failure_ack_to_other_uri(m):
    m.uri = m["Route"].strip("<>").replace(";lr", "")


@broken("RFC 3261 9.1", "call.cancel", "sip.cancel", on="CANCEL")
def cancel_without_route(m):
    del m["Route"]


@broken("TS 24.229 5.1.3.1", "call.cancel", "call.release-cause", on="CANCEL")
def release_cause_without_cause(m):
    m.sub("Reason", ";cause=1", "")


@broken("RFC 3261 12.1.2, 12.2.1.1", "call.release-by-ue", "sip.route", on="BYE")
def bye_with_routes_unreversed(m):
    first, second, *rest = m.values("Route")
    del m["Route"]
    m.add("Route", *rest[::-1], second, first)


@broken("RFC 3261 12.2.1.1", "call.release-by-ue", "sip.dialog", on="BYE")
def bye_from_another_uri(m):
    m.sub("From", "<[^>]*>", "<sip:anonymous@anonymous.invalid>")


@broken("RFC 3261 12.2.1.1", "call.release-by-ue", "sip.dialog", on="BYE")
def bye_skips_sequence_numbers(m):
    m["CSeq"] = f"{m.number + 7} BYE"


@broken("RFC 3261 8.2.6.2", "call.release-by-psap", "sip.response", on="200 BYE")
def response_with_top_via_only(m):
    top, _, *_ = m.values("Via")
    m["Via"] = top


@broken("RFC 3261 12.1.1", "callback.answered", "sip.response", on="200 INVITE")
def answer_without_contact(m):
    del m["Contact"]


@broken("RFC 3261 8.2.6.2", "callback.answered", "sip.response", on="200 INVITE")
def final_response_changes_tag_of_ringing(m):
    m.sub("To", "tag=.*", "tag=" + token())


@broken("TS 24.229 5.1.2A.2", "callback.answered", "callback.response", on="180 INVITE")
def ringing_with_early_media(m):
    m["P-Early-Media"] = "sendrecv"
