"""Batch 5, broken in one message. Clause, case and verdict were fixed before any trait was run."""
from batch2_parts import CENTRE, CORNERS, FLAT, METRES, SOLID, polygon, reshape
from batch4_parts import rebranch
from registration import DOMAIN
from traits import broken


@broken("TS 24.229 5.1.1.2.1 c, 7.9.2", "call.registered", "sip.grammar", on="REGISTER sos")
def register_icsi_unescaped(m):
    m["Contact"] = m["Contact"].replace("%3A", ":")


@broken("TS 24.229 5.1.1.2.1 c", "call.registered", "register.contact", on="REGISTER sos")
def outbound_without_reg_id(m):
    m["Supported"] += ", outbound"


@broken("RFC 3261 10.2.2", "call.registered", "sip.mandatory", on="REGISTER sos")
def star_beside_contact(m):
    m.add("Contact", "*")


@broken("TS 24.229 5.1.1.4.1 a", "register.refresh-in-call", "register.identity", on="REGISTER sos")
def refresh_from_anonymous(m):
    if m.number > 1:
        m.sub("From", "<[^>]*>", "<sip:anonymous@anonymous.invalid>")


@broken("TS 24.229 5.1.1.2.3 a", "call.registered", "security.authorization", on="REGISTER sos", security="digest")
def first_authorization_with_bare_imsi(m):
    if m.number == 1:
        m.sub("Authorization", f'@{DOMAIN}"', '"')


@broken("RFC 3261 10.2", "register.423", "register.sequence", on="REGISTER sos")
def same_cseq_after_423(m):
    m["CSeq"] = "1 REGISTER"


@broken("TS 24.229 5.1.6.8.2 7", "call.anonymous", "anonymous.via", on="INVITE sos")
def anonymous_via_on_another_port(m):
    m.sub("Via", r":(\d+);", lambda port: f":{int(port[1]) ^ 1};")


@broken("TS 24.229 5.1.6.8.2", "call.anonymous", "invite.route", on="INVITE sos")
def anonymous_route_by_name(m):
    m.sub("Route", r"127\.0\.0\.1", "localhost")


@broken("TS 24.229 5.1.6.8.3 1", "call.registered", "invite.from", on="INVITE sos")
def from_another_tel_uri(m):
    m.sub("From", "<[^>]*>", "<tel:+15555550124>")


@broken("TS 24.229 5.1.6.8.1", "urn.number-911", "invite.request-uri", on="INVITE sos")
def urn_with_empty_label(m):
    m.uri, m["To"] = "urn:service:sos.", "<urn:service:sos.>"


@broken("RFC 3261 8.1.1.9", "call.registered", "sip.option-tags", on="INVITE sos")
def supports_a_private_extension(m):
    m["Supported"] = "x-vendor-fast-setup"


@broken("RFC 3261 8.1.1.8", "call.within-normal", "sip.mandatory", on="INVITE sos")
def invite_contact_is_star(m):
    m["Contact"] = "*"


@broken("TS 24.229 6.1.1", "call.registered", "sdp.bandwidth", on="INVITE sos")
def video_without_bandwidth(m):
    m.part("sdp").body += "m=video 40002 RTP/AVP 113\r\na=rtpmap:113 H264/90000\r\na=inactive\r\n"
    m["Contact"] += ";video"


@broken("TS 24.229 6.1.1", "call.audio", "sdp.bandwidth", on="INVITE sos")
def bandwidth_without_number(m):
    m.sub_body("b=AS:80", "b=AS:")


@broken("RFC 5491 5", "location.known", "location.pidf", on="INVITE sos")
def polygon_crosses_itself(m):
    reshape(m, polygon([*CORNERS[:2], "48.2085 16.3739", "48.2085 16.3741", "48.2083 16.3741", CORNERS[3]]))


@broken("RFC 5491 5.2.3", "location.known", "location.pidf", on="INVITE sos")
def position_with_comma(m):
    m.sub_body(CENTRE, CENTRE.replace(" ", ","))


@broken("RFC 5491 5.2.8", "location.known", "location.pidf", on="INVITE sos")
def prism_without_height(m):
    base = polygon([corner + " 171" for corner in CORNERS], "")
    reshape(m, f"<gs:Prism {SOLID}><gs:base>{base}</gs:base></gs:Prism>")


@broken("RFC 5491 5.2.5", "location.anonymous", "location.pidf", on="INVITE sos")
def arc_band_with_angle_in_metres(m):
    sizes = {"innerRadius": 5, "outerRadius": 40, "startAngle": 20, "openingAngle": 90}
    fields = "".join(f"<gs:{name} {METRES}>{size}</gs:{name}>" for name, size in sizes.items())
    reshape(m, f"<gs:ArcBand {FLAT}><gml:pos>{CENTRE}</gml:pos>{fields}</gs:ArcBand>")


@broken("RFC 4119 2.2", "location.known", "location.pidf", on="INVITE sos")
def two_sets_of_usage_rules(m):
    m.sub_body("<gp:usage-rules/>", "<gp:usage-rules/>" * 2)


@broken("RFC 4119 2.2, TS 24.229 5.1.6.8.3 7", "location.known", "location.pidf", on="INVITE sos")
def location_with_undeclared_prefix(m):
    m.sub_body(' xmlns:gml="[^"]*"', "")


@broken("TS 24.229 5.1.6.8.4 6", "call.within-normal", "location.disposition", on="INVITE sos")
def location_without_handling(m):
    m.part("pidf")["Content-Disposition"] = "render"


@broken("TS 24.229 5.1.6.10 2", "call.marked-emergency", "location.cid", on="UPDATE")
def update_refers_to_no_part(m):
    m.sub("Geolocation", "cid:", "cid:x")


@broken("TS 24.229 5.1.6.11.2 2a", "ecall.manual", "ecall.headers", on="INVITE sos")
def msd_without_disposition(m):
    del m.part("MSD")["Content-Disposition"]


@broken("TS 24.229 5.1.6.11.2 2c", "ecall.automatic", "ecall.headers", on="INVITE sos")
def ecall_with_empty_recv_info(m):
    m["Recv-Info"] = ""


@broken("RFC 3261 17.1.1.3", "retry.486", "sip.ack", on="ACK failure")
def failure_ack_with_next_cseq(m):
    m["CSeq"] = f"{m.number + 1} ACK"


@broken("RFC 3261 17.1.1.3", "retry.480", "sip.ack", on="ACK failure")
def failure_ack_with_other_call_id(m):
    m["Call-ID"] += "x"


@broken("RFC 3261 12.2.1.1", "call.registered", "sip.dialog", on="ACK 2xx")
def ack_without_to_tag(m):
    m.sub("To", ";tag=.*", "")


@broken("RFC 3261 9.1", "call.cancel", "sip.cancel", on="CANCEL")
def cancel_with_new_branch(m):
    rebranch(m)


@broken("RFC 3261 9.1", "call.cancel", "sip.cancel", on="CANCEL")
def cancel_with_two_vias(m):
    m.add("Via", m["Via"].replace("z9hG4bK", "z9hG4bKx"))


@broken("RFC 3261 12.2.1.1", "call.release-by-ue", "sip.mandatory", on="BYE")
def bye_without_from_tag(m):
    m.sub("From", ";tag=.*", "")


@broken("RFC 3261 12.2.1.1", "call.release-by-ue", "sip.route", on="BYE")
def bye_drops_route_parameters(m):
    first, *rest = m.values("Route")
    m["Route"] = ", ".join([first, *(route.replace(";lr", "") for route in rest)])


@broken("RFC 3261 8.2.6.2", "call.release-by-psap", "call.bye-answered", on="200 BYE")
def response_with_other_cseq(m):
    m["CSeq"] = f"{m.number + 1} BYE"


@broken("RFC 3261 8.2.4", "callback.answered", "sip.response", on="200 INVITE")
def response_requires_unoffered_extension(m):
    m["Require"] = "norefersub"


@broken("RFC 3261 12.1.1", "callback.answered", "sip.response", on="180 INVITE")
def ringing_without_record_route(m):
    del m["Record-Route"]


@broken("RFC 3261 12.1.1", "callback.answered", "sip.response", on="200 INVITE")
def answer_with_tel_contact(m):
    m.sub("Contact", "<[^>]*>", "<tel:+15555550123>")
