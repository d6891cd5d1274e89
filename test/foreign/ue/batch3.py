"""Batch 3, broken in one message. Clause, case and verdict were fixed before any trait was run."""
from batch2_parts import CENTRE, CORNERS, FLAT, METRES, polygon, reshape
from call import locate
from message import Entity, token
from registration import DOMAIN
from traits import broken

# REGISTER


@broken("TS 24.229 5.1.1.2.1 c, RFC 5626 4.1", "call.registered", "register.instance", on="REGISTER sos")
def instance_without_angle_brackets(m):
    m.sub("Contact", '"<(urn:gsma[^>]*)>"', r'"\1"')


@broken("TS 24.229 5.1.1.2.1 c", "call.registered", "register.contact", on="REGISTER sos")
def register_without_audio_tag(m):
    m.sub("Contact", ";audio", "")


@broken("TS 24.229 5.1.1.2.1 e", "call.registered", "register.lifetime", on="REGISTER sos")
def register_without_lifetime(m):
    del m["Expires"]


@broken("TS 24.229 5.1.1.2.3 a", "call.registered", "security.authorization", on="REGISTER sos", security="digest")
def first_authorization_with_other_uri(m):
    if m.number == 1:
        m.sub("Authorization", 'uri="[^"]*"', 'uri="sip:other.invalid"')


@broken("TS 24.229 5.1.1.5.4", "call.registered", "security.answer", on="REGISTER sos", security="digest")
def challenge_answered_with_new_call_id(m):
    m["Call-ID"] = token()


@broken("RFC 3261 10.2", "register.refresh-in-call", "register.sequence", on="REGISTER sos")
def refresh_counts_down(m):
    m["CSeq"] = f"{100 - m.number} REGISTER"


@broken("TS 24.229 5.1.1.4.1 c", "register.refresh-in-call", "register.instance", on="REGISTER sos")
def refresh_without_instance(m):
    if m.number > 1:
        m.sub("Contact", r';\+sip.instance="[^"]*"', "")


# INVITE


@broken("TS 24.229 5.1.6.8.2 3", "call.anonymous", "invite.to", on="INVITE sos")
def anonymous_to_the_dialled_number(m):
    m["To"] = f"<tel:112;phone-context={DOMAIN}>"


@broken("TS 24.229 5.1.6.8.2 7", "call.anonymous", "anonymous.via", on="INVITE sos")
def anonymous_with_name_in_sent_by(m):
    m.sub("Via", r"127\.0\.0\.1", "localhost")


@broken("TS 24.229 5.1.6.8.2 4", "call.anonymous", "location.access-network", on="INVITE sos")
def anonymous_without_access_info(m):
    del m["P-Access-Network-Info"]


@broken("TS 24.229 5.1.6.8.4 3", "call.within-normal", "invite.from", on="INVITE sos")
def own_number_in_another_domain(m):
    m.sub("From", "<[^>]*>", "<sip:5550123@other.invalid>")


@broken("RFC 3261 8.1.1.8", "call.registered", "sip.mandatory", on="INVITE sos")
def tel_uri_as_contact(m):
    m.sub("Contact", "<[^>]*>", "<tel:+15555550123>")


@broken("TS 24.229 5.1.3.1", "call.within-normal", "invite.accept", on="INVITE sos")
def accept_without_sdp(m):
    m.sub("Accept", "application/sdp, ", "")


@broken("TS 24.229 5.1.2A.1.1 1, 7.2A.8.2", "call.registered", "invite.contact", on="INVITE sos")
def preferred_service_is_no_urn(m):
    m["P-Preferred-Service"] = "mmtel"


@broken("TS 24.229 6.1.2", "call.registered", "invite.offer", on="INVITE sos")
def offer_without_media(m):
    m.part("sdp").body = m.part("sdp").body.partition("m=audio")[0]


# Location


@broken("TS 24.229 5.1.6.8.3 9", "location.unknown", "location.absent", on="INVITE sos")
def geolocation_with_empty_location(m):
    m.attach(Entity([("Content-Type", m["Content-Type"])], m.body), locate(m))
    m.body = ""
    reshape(m, "")


@broken("TS 24.229 5.1.6.8.2 8", "location.anonymous", "location.disposition", on="INVITE sos")
def location_as_attachment(m):
    m.part("pidf")["Content-Disposition"] = "attachment;handling=optional"


@broken("TS 24.229 5.1.6.8.4 6", "call.within-normal", "location.present", on="INVITE sos")
def location_without_geolocation(m):
    del m["Geolocation"], m["Geolocation-Routing"]


@broken("RFC 5491 5.2.2", "location.known", "location.pidf", on="INVITE sos")
def polygon_left_open(m):
    reshape(m, polygon(CORNERS).replace(f"<gml:pos>{CORNERS[0]}</gml:pos></gml:Lin", "</gml:Lin"))


@broken("RFC 5491 5.2.6", "location.known", "location.pidf", on="INVITE sos")
def sphere_in_two_dimensions(m):
    reshape(m, f"<gs:Sphere {FLAT}><gml:pos>{CENTRE}</gml:pos><gs:radius {METRES}>25</gs:radius></gs:Sphere>")


@broken("RFC 4119 2.2.5", "location.known", "location.pidf", on="INVITE sos")
def geopriv_in_another_namespace(m):
    m.sub_body("pidf:geopriv10", "pidf:geopriv")


@broken("TS 24.229 5.1.6.10 2", "call.marked-emergency", "location.disposition", on="UPDATE")
def update_without_disposition(m):
    del m.part("pidf")["Content-Disposition"]


# eCall


@broken("TS 24.229 5.1.6.11.1", "ecall.automatic", "ecall.urn", on="INVITE sos")
def automatic_ecall_as_manual(m):
    m.uri, m["To"] = "urn:service:sos.ecall.manual", "<urn:service:sos.ecall.manual>"


@broken("TS 24.229 5.1.6.11.2 2b", "ecall.manual", "ecall.headers", on="INVITE sos")
def ecall_accepts_no_control_block(m):
    m.sub("Accept", ", application/Emergency.*", "")


@broken("TS 24.229 5.1.6.11.2 2a", "ecall.manual", "ecall.headers", on="INVITE sos")
def msd_in_multipart_related(m):
    m.sub("Content-Type", "mixed", 'related;type="application/sdp"')


@broken("TS 24.229 5.1.6.11.2 2a", "ecall.automatic", "ecall.msd", on="INVITE sos")
def msd_in_hexadecimal(m):
    m.part("MSD").body = m.part("MSD").body.encode("latin-1").hex()


# Within the transaction or the dialog


@broken("RFC 3261 8.2.2.3", "retry.404", "sip.ack", on="ACK failure")
def failure_ack_with_proxy_require(m):
    m["Proxy-Require"] = "path"


@broken("RFC 3261 17.1.1.3", "retry.500", "sip.ack", on="ACK failure")
def failure_ack_with_two_vias(m):
    m.add("Via", m["Via"].replace("z9hG4bK", "z9hG4bKx"))


@broken("RFC 3261 8.2.2.3", "call.registered", "sip.ack", on="ACK 2xx")
def ack_requires_more_than_invite(m):
    m["Require"] = "timer"


@broken("RFC 3261 12.2.1.1", "call.registered", "sip.route", on="ACK 2xx")
def ack_with_first_route_only(m):
    first, _, *_ = m.values("Route")
    m["Route"] = first


@broken("RFC 3261 9.1", "call.cancel", "sip.cancel", on="CANCEL")
def cancel_with_next_cseq(m):
    m["CSeq"] = f"{m.number + 1} CANCEL"


@broken("RFC 3261 12.2.1.1", "call.release-by-ue", "sip.dialog", on="BYE")
def bye_to_another_remote_uri(m):
    m.sub("To", "<[^>]*>", f"<{m.uri}>")


@broken("TS 24.229 5.1.2A.1.1", "call.release-by-ue", "security.answer", on="BYE", security="digest")
def digest_with_security_client_in_bye(m):
    m["Security-Client"] = "digest"


@broken("RFC 3261 8.2.6.2", "call.release-by-psap", "sip.response", on="200 BYE")
def response_changes_from_uri(m):
    m.sub("From", "<[^>]*>", "<sip:psap@other.invalid>")


@broken("RFC 3261 12.1.1", "callback.answered", "sip.response", on="200 INVITE")
def answer_adds_to_record_route(m):
    m.sub("Record-Route", ".", r"\g<0>")
    m.add("Record-Route", m["Contact"].split(">")[0] + ";lr>")


@broken("RFC 3261 12.1.1", "callback.answered", "sip.response", on="180 INVITE")
def ringing_without_contact(m):
    del m["Contact"]


@broken("TS 24.229 5.1.4.1", "callback.answered", "sip.response", on="200 INVITE")
def answer_with_unoffered_preconditions(m):
    m["Require"] = "precondition"
    m.body += ("a=curr:qos local sendrecv\r\na=curr:qos remote sendrecv\r\n"
               "a=des:qos mandatory local sendrecv\r\na=des:qos mandatory remote sendrecv\r\n")
