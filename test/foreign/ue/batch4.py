"""Batch 4, broken in one message. Clause, case and verdict were fixed before any trait was run."""
from batch2_parts import CENTRE, CORNERS, FLAT, METRES, SOLID, polygon, reshape
from batch4_parts import rebranch
from message import token
from registration import DOMAIN, PRIVATE
from traits import broken, doubtful

# REGISTER


@broken("TS 24.229 5.1.1.2.1 d", "call.registered", "register.via", on="REGISTER sos")
def register_via_without_rport(m):
    m.sub("Via", ";rport", "")


@broken("TS 24.229 5.1.1.2.1 d", "call.registered", "register.via", on="REGISTER sos")
def register_keep_with_value(m):
    m.sub("Via", ";keep", ";keep=30")


@broken("TS 24.229 5.1.1.2.1 c", "call.registered", "register.instance", on="REGISTER sos")
def instance_from_uuid_despite_imei(m):
    m.sub("Contact", "urn:gsma:imei:[^>]*", "urn:uuid:7d1c2a90-3b5e-11ee-8c99-0242ac120002")


@broken("TS 24.229 5.1.1.2.3 a", "call.registered", "security.authorization", on="REGISTER sos", security="digest")
def first_authorization_with_a_response(m):
    if m.number == 1:
        m.sub("Authorization", 'response=""', f'response="{"0" * 32}"')


@broken("TS 24.229 5.1.1.4.1 f", "register.refresh-in-call", "register.request-uri", on="REGISTER sos")
def refresh_addressed_to_the_user(m):
    if m.number > 1:
        m.uri = f"sip:{PRIVATE}"


@broken("TS 24.229 5.1.6.4, 5.1.6.2 a", "register.refresh-in-call", "register.refresh", on="REGISTER sos")
def refresh_drops_sos(m):
    if m.number > 1:
        m.sub("Contact", ";sos", "")


@broken("RFC 3261 8.1.1.5", "call.registered", "sip.syntax", on="REGISTER sos")
def cseq_method_in_lower_case(m):
    m.sub("CSeq", "REGISTER", "register")


# INVITE


@broken("RFC 3261 8.1.1.2", "call.anonymous", "sip.dialog", on="INVITE sos")
def first_invite_with_to_tag(m):
    m["To"] += ";tag=" + token()


@broken("TS 24.229 5.1.6.8.2 6", "call.anonymous", "anonymous.contact", on="INVITE sos")
def anonymous_with_name_in_contact(m):
    m.sub("Contact", r"127\.0\.0\.1", "localhost")


@broken("TS 24.229 5.1.6.8.2 1", "call.anonymous", "anonymous.from", on="INVITE sos")
def anonymous_from_its_equipment(m):
    m.sub("From", ".*>", f"<sip:352099001761480@{DOMAIN}>")


@broken("TS 24.229 5.1.6.8.3 5", "call.registered", "invite.preferred-identity", on="INVITE sos")
def prefers_local_number_of_another_domain(m):
    m["P-Preferred-Identity"] = "<tel:5555550123;phone-context=other.invalid>"


@broken("TS 24.229 5.1.2A.1.1", "call.within-normal", "invite.route", on="INVITE sos")
def registered_without_route(m):
    del m["Route"]


@broken("RFC 3261 7.3.1", "call.registered", "sip.mandatory", on="INVITE sos")
def max_forwards_twice(m):
    m.add("Max-Forwards", "69")


@doubtful("TS 24.229 5.1.2A.1.1 1", "call.within-normal", "invite.contact", on="INVITE sos")
def invite_contact_with_unregistered_user(m):
    m.sub("Contact", "sip:[^@]*@", "sip:never-registered@")


@broken("TS 24.229 7.2A.4.3", "location.lte", "location.access-network", on="INVITE sos")
def cell_id_is_not_hexadecimal(m):
    m.sub("P-Access-Network-Info", "B01$", "XYZ")


@broken("RFC 4566 6", "call.audio", "sdp.grammar", on="INVITE sos")
def fmtp_for_unlisted_format(m):
    m.part("sdp").body += "a=fmtp:119 max-red=0\r\n"


@broken("TS 24.229 6.1.1", "call.anonymous", "sdp.bandwidth", on="INVITE sos")
def tias_in_place_of_as(m):
    m.sub_body("b=AS:80", "b=TIAS:64000")


# Location


@broken("TS 24.229 5.1.6.8.2 9", "location.anonymous", "location.routing", on="INVITE sos")
def routing_true_for_yes(m):
    m["Geolocation-Routing"] = "true"


@broken("TS 24.229 5.1.6.8.3 7, RFC 2392 2", "location.known", "location.cid", on="INVITE sos")
def cid_names_the_sdp(m):
    m.part("sdp")["Content-ID"], m["Geolocation"] = "<sdp@ue.example>", "<cid:sdp@ue.example>"


@broken("RFC 6442 4.1", "location.known", "location.cid", on="INVITE sos")
def geolocation_without_value(m):
    m["Geolocation"] = ""


@broken("RFC 5491 5.2.4", "location.known", "location.pidf", on="INVITE sos")
def ellipse_without_minor_axis(m):
    reshape(m, f"<gs:Ellipse {FLAT}><gml:pos>{CENTRE}</gml:pos><gs:semiMajorAxis {METRES}>30</gs:semiMajorAxis>"
            '<gs:orientation uom="urn:ogc:def:uom:EPSG::9102">10</gs:orientation></gs:Ellipse>')


@broken("RFC 5491 5.1, 5.2.2", "location.known", "location.pidf", on="INVITE sos")
def polygon_with_uneven_altitudes(m):
    reshape(m, polygon([f"{corner} {170 + 5 * n}" for n, corner in enumerate(CORNERS)], SOLID))


@broken("RFC 5491 5", "location.anonymous", "location.pidf", on="INVITE sos")
def circle_in_european_datum(m):
    m.sub_body("EPSG::4326", "EPSG::4258")


@broken("TS 24.229 5.1.6.10 4", "call.marked-no-location", "location.absent")
class update_with_geolocation_but_no_location:
    async def place(self, *arguments):
        response, call = await super().place(*arguments), self.calls[-1]
        await call.update()
        return response

    def edit(self, m):
        if m.kind == "UPDATE":
            m.headers += [("Geolocation", "<cid:none@ue.example>"), ("Geolocation-Routing", "yes")]


# eCall


@broken("TS 24.229 5.1.6.11.2 2a", "ecall.automatic", "ecall.msd", on="INVITE sos")
def msd_as_octet_stream(m):
    m.part("MSD")["Content-Type"] = "application/octet-stream"


@broken("RFC 8147 6", "ecall.manual", "ecall.headers", on="INVITE sos")
def call_info_with_another_purpose(m):
    m.sub("Call-Info", "purpose=.*", "purpose=info")


@broken("TS 24.229 5.1.6.11.2 2a, EN 15722", "ecall.automatic", "ecall.msd", on="INVITE sos")
def msd_cut_short(m):
    m.part("MSD").body = m.part("MSD").body[:-6]


# Within the transaction or the dialog


@broken("RFC 3261 17.1.1.3", "retry.603", "sip.ack", on="ACK failure")
def failure_ack_with_new_branch(m):
    rebranch(m)


@broken("RFC 3261 17.1.1.3", "retry.403", "sip.ack", on="ACK failure")
def failure_ack_from_another_uri(m):
    m.sub("From", "<[^>]*>", "<sip:anonymous@anonymous.invalid>")


@broken("RFC 3261 13.2.2.4, 12.2.1.1", "call.anonymous", "sip.route", on="ACK 2xx")
def ack_addressed_to_the_urn(m):
    m.uri = "urn:service:sos"


@broken("RFC 3261 9.1", "call.cancel", "sip.cancel", on="CANCEL")
def cancel_with_to_tag(m):
    m["To"] += ";tag=" + token()


@broken("RFC 3261 9.1", "call.cancel", "sip.cancel", on="CANCEL")
def cancel_to_another_urn(m):
    m.uri += ".police"


@broken("RFC 3261 12.2.1.1", "call.release-by-ue", "sip.route", on="BYE")
def bye_without_route(m):
    del m["Route"]


@broken("RFC 3261 8.2.6.2", "call.release-by-psap", "sip.response", on="200 BYE")
def response_reorders_lower_vias(m):
    top, *lower = m.values("Via")
    m["Via"] = ", ".join([top, *lower[1:], lower[0]])


@broken("RFC 3261 12.1.1", "callback.answered", "sip.response", on="200 INVITE")
def answer_drops_record_route_parameters(m):
    m["Record-Route"] = ", ".join(route.replace(";lr", "") for route in m.values("Record-Route"))


@broken("TS 24.229 5.1.4.1", "callback.answered", "callback.response", on="200 INVITE")
def answer_without_audio_tag(m):
    m.sub("Contact", ";audio", "")


@broken("RFC 3261 13.3.1.4", "callback.answered", "sip.response", on="200 INVITE")
def accepts_offer_without_answering_it(m):
    del m["Content-Type"]
    m.body = ""


@broken("TS 24.229 5.1.2A.2", "callback.answered", "callback.response", on="200 INVITE")
def answer_keeps_registration_parameters(m):
    m["Contact"] += ";expires=600000"
