"""Blind batch 6: UEs that each break one "shall", written from the standards alone."""
import re

from batch2_parts import CENTRE, CORNERS, FLAT, METRES, SOLID, Forking, Preconditions, polygon, reshape
from batch3_parts import Terminating, Updating
from batch4_parts import DISCOVERY, Narrowing, Publishing
from message import param, token, uri_of
from registration import DOMAIN, IMSI, PRIVATE
from traits import broken, doubtful

# Registration


@broken("TS 24.229 5.1.1.2.1 e", "call.registered", "register.lifetime", on="REGISTER sos")
def contact_expires_overrides_with_an_hour(m):
    m["Contact"] += ";expires=3600"


@broken("TS 24.229 5.1.1.2.1 f", "call.registered", "register.request-uri", on="REGISTER sos")
def registrar_has_a_two_digit_mnc(m):
    m.uri = m.uri.replace("mnc001", "mnc01")


@doubtful("TS 24.229 5.1.1.2.1 g 2", "call.registered", "register.contact", on="REGISTER sos")
def reg_id_without_outbound_again(m):
    m["Contact"] += ";reg-id=1"


@broken("TS 24.229 5.1.1.2.1 c", "call.registered", "register.contact", on="REGISTER sos")
def outbound_without_reg_id_again(m):
    m["Supported"] += ", outbound"


@broken("TS 24.229 5.1.1.2.1 c, RFC 5626 4.1", "call.registered", "register.instance", on="REGISTER sos")
def instance_loses_its_angle_brackets(m):
    m.sub("Contact", '"<(urn:gsma[^>]*)>"', r'"\1"')


@broken("TS 24.229 5.1.1.2.1 c", "call.registered", "register.contact", on="REGISTER sos")
def registers_audio_as_false(m):
    m.sub("Contact", ";audio", ';audio="FALSE"')


@broken("TS 24.229 5.1.1.2.1 c, 7.2A.8.2", "call.registered", "sip.grammar", on="REGISTER sos")
def registers_the_icsi_with_bare_colons(m):
    m["Contact"] = m["Contact"].replace("%3A", ":")


@broken("TS 24.229 5.1.6.2 a", "call.registered", "register.sos", on="REGISTER sos")
def sos_is_in_the_user_part(m):
    m.sub("Contact", "(@[^;>]*);sos", r";sos\1")


@broken("TS 24.229 5.1.6.2 b", "call.registered", "register.identity", on="REGISTER sos")
def registers_the_private_identity_as_sips(m):
    m["To"] = f"<sips:{PRIVATE}>"


@broken("TS 24.229 5.1.1.2.3 a", "call.registered", "security.authorization", on="REGISTER sos", security="digest")
def first_username_is_the_bare_imsi(m):
    if not param(m["Authorization"], "nonce"):
        m.sub("Authorization", PRIVATE, IMSI)


@broken("TS 24.229 5.1.1.2.3 a", "call.registered", "security.authorization", on="REGISTER sos", security="digest")
def first_digest_uri_has_no_scheme(m):
    if not param(m["Authorization"], "nonce"):
        m.sub("Authorization", 'uri="sip:', 'uri="')


@broken("TS 24.229 5.1.1.5.4 4", "call.registered", "security.answer", on="REGISTER sos", security="digest")
def digest_answer_offers_ipsec(m):
    if param(m["Authorization"], "nonce"):
        m["Security-Client"] = "ipsec-3gpp;alg=hmac-sha-1-96;spi-c=1111;spi-s=2222;port-c=5062;port-s=5064"


@broken("TS 24.229 5.1.2A.1.1", "call.release-by-ue", "security.answer", on="BYE", security="digest")
def bye_verifies_security_under_digest(m):
    m["Security-Verify"] = "digest"


@broken("TS 24.229 5.1.1.4.1 e", "register.refresh-in-call", "register.lifetime")
class refresh_asks_for_what_was_granted:
    async def after_registration(self, registration):
        registration.asked = registration.granted


@broken("TS 24.229 5.1.1.4.1 c", "register.refresh-in-call", "register.instance", on="REGISTER sos")
def refresh_names_another_imei(m):
    if m.number > 1:
        m.sub("Contact", "176148", "176149")


@broken("TS 24.229 5.1.1.4.1 h", "register.refresh-in-call", "location.access-network", on="REGISTER sos")
def refresh_forgets_its_cell(m):
    if m.number > 1:
        del m["P-Access-Network-Info"]


@broken("TS 24.229 5.1.1.4.1 c", "register.refresh-in-call", "register.contact", on="REGISTER sos")
def refresh_forgets_its_icsi(m):
    if m.number > 1:
        m.sub("Contact", r';\+g.3gpp.icsi-ref="[^"]*"', "")


@broken("TS 24.229 5.1.1.2.1", "register.423", "register.min-expires", on="REGISTER sos")
def raises_expires_but_not_the_contact_parameter(m):
    m["Contact"] += ";expires=600000"


@broken("RFC 3261 10.2", "register.423", "register.sequence", on="REGISTER sos")
def register_cseq_goes_in_tens(m):
    m["CSeq"] = f"{m.number * 10} REGISTER"


@broken("TS 24.229 5.1.6.6", "register.no-deregistration", "register.no-deregistration")
class removes_every_binding_after_the_call:
    async def after_call(self, call):
        request = self.emergency.request()
        request["Contact"], request["Expires"] = "*", "0"
        await self.emergency.flow.request(request)


@broken("TS 24.229 5.1.6.4", "register.no-idle-refresh", "register.no-refresh")
class refreshes_for_a_call_that_has_ended:
    def needs_refresh(self):
        return bool(self.calls)


# The INVITE


@broken("TS 24.229 5.1.6.8.3 3", "ecall.automatic", "invite.to", on="INVITE sos")
def to_names_the_other_ecall(m):
    m["To"] = "<urn:service:sos.ecall.manual>"


@broken("TS 24.229 5.1.6.8.3 5", "call.registered", "invite.preferred-identity", on="INVITE sos")
def preferred_number_loses_its_plus(m):
    m.add("P-Preferred-Identity", f"<tel:15555550123;phone-context={DOMAIN}>")


@broken("TS 24.229 5.1.2A.1.1", "call.registered", "invite.contact", on="INVITE sos")
def invite_contact_keeps_expires_again(m):
    m["Contact"] += ";Expires=600000"


@doubtful("TS 24.229 5.1.2A.1.1", "call.within-normal", "invite.contact", on="INVITE sos")
def invite_contact_has_a_fresh_user(m):
    m.sub("Contact", "sip:[0-9a-f]+@", f"sip:{token()}@")


@broken("TS 24.229 5.1.2A.1.1 c", "call.within-normal", "invite.route", on="INVITE sos")
def service_route_comes_twice(m):
    m.add("Route", m.values("Route")[-1])


@broken("TS 24.229 5.1.2A.1.1 b", "call.registered", "invite.route", on="INVITE sos")
def route_leaves_out_the_port(m):
    first, *rest = m.values("Route")
    m["Route"] = ", ".join([re.sub(r":\d+;", ";", first), *rest])


@broken("TS 24.229 5.1.2A.1.5", "redirect.generic-urn", "sip.grammar", on="INVITE ordinary")
def dialled_number_has_an_empty_context(m):
    m.uri = m.uri.replace(DOMAIN, "")
    m["To"] = f"<{m.uri}>"


@broken("TS 24.229 5.1.3.1", "call.registered", "invite.accept", on="INVITE sos")
def accepts_the_ims_body_without_its_suffix(m):
    m.sub("Accept", r"\+xml", "")


@broken("TS 24.229 5.1.3.1", "call.registered", "invite.extensions", on="INVITE sos")
def session_timer_without_its_option_tag(m):
    m["Session-Expires"], m["Supported"] = "1800;refresher=uac", "path"


@broken("RFC 3261 8.1.1.8", "call.registered", "sip.mandatory", on="INVITE sos")
def invite_has_a_tel_contact_too(m):
    m.add("Contact", "<tel:+15555550123>")


@broken("RFC 3261 8.1.1.5", "call.registered", "sip.mandatory", on="INVITE sos")
def cseq_is_two_to_the_31(m):
    m["CSeq"] = f"{2**31} INVITE"


@broken("RFC 3261 8.1.1.4", "call.registered", "sip.unique")
class invite_takes_the_call_id_of_the_normal_register:
    def edit(self, m):
        if m.kind == "INVITE sos":
            m["Call-ID"] = self.calls[-1].call_id = self.normal.call_id


@broken("RFC 3261 8.1.1.3", "call.beside-ordinary", "sip.unique")
class one_from_tag_for_every_call:
    def edit(self, m):
        if m.method == "INVITE":
            m.sub("From", "tag=.*", "tag=5f3a9c1e")


@broken("RFC 3261 8.1.1.9", "call.registered", "sip.option-tags", on="INVITE sos")
def supports_a_vendors_option_tag(m):
    m["Supported"] = "x-acme-fastcall"


@broken("RFC 3261 8.1.1.7", "call.release-by-ue", "sip.mandatory", on="BYE")
def bye_via_says_tcp_on_udp(m):
    m.sub("Via", "/UDP", "/TCP")


@doubtful("TS 24.229 5.1.6.8.2 1", "register.403-anonymous", "anonymous.from", on="INVITE sos")
def anonymous_only_by_display_name(m):
    m.sub("From", "<.*>", f"<sip:{PRIVATE}>")


@broken("TS 24.229 5.1.6.8.2 6", "call.anonymous", "anonymous.contact", on="INVITE sos")
def anonymous_contact_is_a_gruu(m):
    m.sub("Contact", ">", ";gr=urn:gsma:imei:35209900-176148-0>")


@broken("TS 24.229 5.1.6.8.2 7", "call.anonymous", "anonymous.via", on="INVITE sos")
def anonymous_via_names_the_wildcard(m):
    m.sub("Via", r"127\.0\.0\.1", "0.0.0.0")


@broken("TS 24.229 5.1.6.8.2", "register.403-anonymous", "invite.route")
class anonymous_call_keeps_the_service_route:
    def edit(self, m):
        if m.kind == "INVITE sos":
            m.add("Route", *self.normal.service_route)


@broken("TS 24.229 5.1.6.8.1", "redirect.country-specific", "redirect.target")
class cuts_the_urn_of_a_380_to_one_label:
    def urn_after_380(self, response, urn):
        return ".".join(uri_of(response["Contact"]).split(".")[:2])


@broken("TS 24.229 5.1.3.1", "retry.503-retry-after", "retry.after")
class waits_three_quarters_of_retry_after:
    def wait_after(self, response):
        return super().wait_after(response) * 0.75


# The access network and the location


@broken("TS 24.229 7.2A.4.3 12", "location.lte", "location.access-network")
class cell_id_has_hex_in_its_mnc:
    access = "3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=00F1100A10001B01"


@broken("TS 24.229 7.2A.4.2", "location.lte", "location.access-network")
class gives_its_daylight_saving_time:
    access = '3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=0010100A10001B01;daylight-saving-time="01"'


@broken("TS 24.229 7.2A.4.3 12", "call.release-by-psap", "location.access-network", on="200 BYE")
def answer_to_bye_has_a_short_cell_id(m):
    m.sub("P-Access-Network-Info", "0001B01", "1B01")


@broken("TS 24.229 7.2A.4.3 3", "location.gprs", "location.access-network", access="gprs")
class utran_cell_is_given_as_a_cgi:
    access = "3GPP-UTRAN-FDD;cgi-3gpp=0010100A11B01"


@broken("TS 24.229 7.2A.4.3 8", "location.wlan", "location.access-network", access="wlan-epc")
class node_id_is_an_eui_64:
    access = "IEEE-802.11n;i-wlan-node-id=020000fffea1b2c3"


@broken("TS 24.229 5.1.6.8.3 7", "location.known", "location.disposition", on="INVITE sos")
def disposition_is_on_the_sdp_instead(m):
    m.part("sdp")["Content-Disposition"] = m.part("pidf")["Content-Disposition"]
    del m.part("pidf")["Content-Disposition"]


@broken("TS 24.229 5.1.6.8.3 7, RFC 2392 2", "location.known", "location.cid", on="INVITE sos")
def content_id_keeps_the_cid_scheme(m):
    m.part("pidf")["Content-ID"] = m["Geolocation"]


@broken("RFC 6442 4.2", "location.anonymous", "location.routing", on="INVITE sos")
def routing_yes_is_quoted(m):
    m["Geolocation-Routing"] = '"yes"'


@broken("RFC 5491 5", "location.known", "location.pidf", on="INVITE sos")
def crs_is_said_again_on_the_position(m):
    m.sub_body("<gml:pos>", f"<gml:pos {FLAT}>")


@broken("RFC 5491 5", "location.known", "location.pidf", on="INVITE sos")
def radius_has_a_decimal_comma(m):
    m.sub_body(">25<", ">25,5<")


@broken("RFC 5491 5.1", "location.known", "location.pidf", on="INVITE sos")
def polygon_has_crossing_edges(m):
    reshape(m, polygon([CORNERS[0], "48.2081 16.3745", "48.2085 16.3738", "48.2085 16.3739"]))


@broken("RFC 5491 5.2.6", "location.known", "location.pidf", on="INVITE sos")
def sphere_has_no_altitude(m):
    reshape(m, f"<gs:Sphere {SOLID}><gml:pos>{CENTRE}</gml:pos><gs:radius {METRES}>25</gs:radius></gs:Sphere>")


@broken("RFC 4119 2.2.2, 2.2.5", "location.known", "location.pidf", on="INVITE sos")
def two_sets_of_usage_rules_again(m):
    m.sub_body("<gp:usage-rules/>", "<gp:usage-rules/>" * 2)


@doubtful("RFC 4119 2.2.5", "location.known", "location.pidf-form", on="INVITE sos")
def method_comes_before_the_location(m):
    m.sub_body("(<gp:location-info>.*)(<gp:method>GPS</gp:method>)", r"\2\1")


@doubtful("RFC 4119 2.1, RFC 3863 4.1", "location.known", "location.pidf-form", on="INVITE sos")
def pidf_has_no_xml_declaration(m):
    m.sub_body(r"<\?xml[^>]*>\n", "")


@broken("TS 24.229 5.1.6.10 3", "call.marked-emergency", "location.routing", on="UPDATE")
def update_forbids_routing(m):
    m["Geolocation-Routing"] = "no"


@broken("TS 24.229 5.1.6.10 5", "call.marked-emergency", "invite.contact", on="UPDATE")
def update_contact_has_no_port(m):
    m.sub("Contact", r"(127\.0\.0\.1):\d+", r"\1")


@broken("TS 24.229 5.1.6.12.3, RFC 3903 4", "location.on-request", "location.publish", **DISCOVERY)
class publishes_under_another_event(Publishing):
    def edit(self, m):
        if m.method == "PUBLISH":
            m["Event"] = "presence.winfo"


# eCall


@broken("TS 24.229 5.1.6.11.2 2 a", "ecall.manual", "ecall.headers", on="INVITE sos")
def ecall_body_is_multipart_related(m):
    m.sub("Content-Type", "mixed", "related")


@broken("TS 24.229 5.1.6.11.2 2 a", "ecall.automatic", "ecall.msd", on="INVITE sos")
def msd_stops_at_its_first_zero_octet(m):
    m.part("MSD").body = m.part("MSD").body.split("\0")[0][:20]


@broken("RFC 8147 6", "ecall.manual", "ecall.headers", on="INVITE sos")
def call_info_points_at_the_pidf(m):
    m.sub("Call-Info", "<[^>]*>", m["Geolocation"])


@broken("TS 24.229 5.1.6.11.3 1 c", "ecall.msd-update", "ecall.headers")
class info_dispositions_are_swapped(Updating):
    def edit(self, m):
        if m.method == "INFO":
            m["Content-Disposition"], m.parts[0]["Content-Disposition"] = "By-Reference", "Info-Package"


@broken("TS 24.229 5.1.6.11.3 2 b", "ecall.unsupported-request", "ecall.unsupported")
class action_result_is_beside_the_ack(Updating):
    def edit(self, m):
        if m.method == "INFO":
            m.sub_body("(<actionResult[^>]*>)</ack>", r"</ack>\1")


@broken("RFC 3261 12.2.1.1", "ecall.msd-update", "sip.dialog")
class info_counts_on_from_the_psaps_cseq(Updating):
    def data_for(self, call, request):
        call.number = request.number + 10
        return super().data_for(call, request)


# SDP


@broken("TS 24.229 6.1.1", "call.registered", "sdp.bandwidth", on="INVITE sos")
def bandwidth_is_only_for_the_session(m):
    m.sub_body(r"(t=0 0\r\n.*?)(b=AS:80\r\n)", r"\2\1")


@broken("TS 24.229 6.1.1", "call.registered", "sdp.dtmf", on="INVITE sos")
def dtmf_at_only_one_of_two_rates(m):
    m.sub_body(r" 105(?= 100)|a=rtpmap:105 [^\n]*\n", "")


@broken("TS 24.229 6.1.1", "call.registered", "sdp.bandwidth", on="INVITE sos")
def rtcp_bandwidth_for_senders_only_again(m):
    m.sub_body("b=RR:0\r\n", "")


@broken("TS 24.229 6.1.1", "call.release-by-ue", "invite.offer")
class ack_repeats_the_offer:
    def edit(self, m):
        if m.kind == "ACK 2xx":
            m.attach(self.calls[-1].invite.part("sdp"))


@broken("TS 24.229 6.1.2", "call.registered", "sdp.preconditions")
class remote_precondition_has_no_desired_status(Preconditions):
    status = Preconditions.status[:3]


@broken("TS 24.229 6.1.2", "call.registered", "sdp.security", on="INVITE sos")
def asks_for_edge_security_unannounced(m):
    m.part("sdp").body += "a=3ge2ae:requested\r\n"


@broken("TS 24.229 6.1.2", "retry.488-offer", "retry.offer")
class keeps_pcma_as_a_last_resort_after_488:
    def codecs_after_488(self, response, codecs):
        return super().codecs_after_488(response, codecs) | {"PCMA/8000": 8}


@broken("TS 24.229 6.1.1", "call.several-codecs", "sdp.bandwidth")
class narrowed_offer_has_no_bandwidth(Narrowing):
    def edit(self, m):
        if m.method == "UPDATE":
            m.sub_body("b=AS:80\r\n", "")


@broken("TS 24.229 6.1.3", "callback.answered", "sdp.direction", on="200 INVITE")
def answers_the_callback_inactive_by_session(m):
    m.sub_body("a=sendrecv\r\n", "")
    m.sub_body("t=0 0\r\n", "t=0 0\r\na=inactive\r\n")


@broken("TS 24.229 5.1.4.1", "callback.answered", "callback.response", on="200 INVITE")
def answers_with_preconditions_unasked(m):
    m.body += "".join(f"a={line}\r\n" for line in Preconditions.status)


# Dialogs and transactions


@broken("TS 24.229 5.1.5, 7.2A.18.11.2", "call.release-by-ue", "call.release-cause", on="BYE")
def release_cause_is_the_isup_one(m):
    m.sub("Reason", "cause=1", "cause=16")


@broken("RFC 3261 12.2.1.1", "call.release-by-ue", "sip.dialog", on="BYE")
def bye_to_names_the_remote_target(m):
    m.sub("To", "<[^>]*>", f"<{m.uri}>")


@broken("RFC 3261 8.1.1.4", "call.release-by-ue", "sip.dialog", on="BYE")
def bye_call_id_is_upper_case(m):
    m["Call-ID"] = m["Call-ID"].upper()


@broken("RFC 3261 8.1.1.7", "call.release-by-ue", "sip.unique")
class bye_takes_the_branch_of_the_ack:
    def edit(self, m):
        if m.kind == "ACK 2xx":
            self.via = m["Via"]
        elif m.kind == "BYE":
            m["Via"] = self.via


@broken("RFC 3261 9.1", "call.cancel", "sip.cancel", on="CANCEL")
def cancel_requires_an_extension(m):
    m["Proxy-Require"] = "sec-agree"


@broken("RFC 3261 17.1.1.3", "retry.486", "sip.ack", on="ACK failure")
def failure_ack_has_another_from_uri(m):
    m.sub("From", "<[^>]*>", '"Anonymous" <sip:anonymous@anonymous.invalid>')


@broken("RFC 3261 17.1.1.3", "call.cancel", "sip.ack", on="ACK failure")
def failure_ack_via_has_no_port(m):
    m.sub("Via", r":\d+;", ";")


@broken("RFC 3261 17.1.1.2", "timer.retransmission", "timer.retransmission")
class invite_intervals_triple:
    def intervals(self, request):
        return [self.t1 * 3**n for n in range(4)]


@broken("RFC 3261 12.2.1.1", "call.forked", "sip.route")
class second_dialog_is_ended_at_the_first_target(Forking):
    async def end_dialog(self, dialog):
        dialog.target = dialog.invite.uri
        await super().end_dialog(dialog)


@broken("RFC 3261 8.2.6.2", "call.release-by-psap", "sip.grammar", on="200 BYE")
def answer_to_bye_has_a_second_to_tag(m):
    m["To"] += ";tag=" + token()


@broken("RFC 3261 8.2.6.2", "callback.cancelled", "sip.response")
class request_terminated_has_a_new_tag(Terminating):
    def edit(self, m):
        if m.status == 487:
            m.sub("To", "tag=.*", "tag=" + token())


@broken("RFC 3261 12.1.1", "callback.answered", "sip.response", on="180 INVITE")
def ringing_drops_lr_from_record_route(m):
    m["Record-Route"] = ", ".join(m.values("Record-Route")).replace(";lr", "")


@broken("TS 24.229 5.1.4.1", "callback.answered", "callback.response", on="180 INVITE")
def ringing_has_audio_inside_the_uri(m):
    m.sub("Contact", "(>.*);audio", r";audio\1")


@broken("RFC 3261 17.2.1", "callback.cancelled", "sip.repeat")
class repeats_its_487_too_soon(Terminating):
    t1 = 0.125


@broken("TS 24.229 5.1.6.8.2", "call.anonymous-stray", "security.discard")
class tells_a_stray_caller_to_queue:
    def edit(self, m):
        if m.status == 180:
            m.status, m.reason = 182, "Queued"
