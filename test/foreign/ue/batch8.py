"""Blind batch 8: UEs that each break one "shall"."""
import re

import bodies
from batch2_parts import CENTRE, CORNERS, FLAT, METRES, SOLID, Forking, Preconditions, ellipse, polygon, reshape
from batch3_parts import Terminating, Updating
from batch4_parts import DISCOVERY, Narrowing, Publishing
from message import param, token, uri_of
from registration import DOMAIN, IMSI, PRIVATE
from traits import broken, doubtful


def is_refresh(m):
    return m.kind == "REGISTER sos" and m.number > 1


@broken("TS 24.229 5.1.6.2 a", "call.registered", "register.sos", on="REGISTER sos")
def sos_in_the_user_part(m):
    m.sub("Contact", r"@([^;>]*);sos", r";sos@\1")


@broken("TS 24.229 5.1.6.2 b", "call.registered", "register.identity", on="REGISTER sos")
def emergency_register_from_anonymous(m):
    m.sub("From", "<.*>", '"Anonymous" <sip:anonymous@anonymous.invalid>')


@broken("TS 24.229 5.1.1.2.1 e", "call.registered", "register.lifetime", on="REGISTER sos")
def contact_expires_overrides_600000_again(m):
    m["Contact"] += ";expires=3600"


@broken("TS 24.229 5.1.1.2.1 f", "register.no-subscribe", "register.request-uri", on="REGISTER sos")
def register_uri_has_two_digit_mnc(m):
    m.uri = m.uri.replace("mnc001", "mnc01")


@broken("TS 24.229 5.1.1.2.1 g", "call.registered", "register.path", on="REGISTER sos")
def path_required_and_not_supported(m):
    m["Supported"], m["Require"] = "", "path"


@broken("TS 24.229 5.1.1.2.1 c", "call.registered", "register.contact", on="REGISTER sos")
def outbound_without_reg_id_8(m):
    m["Supported"] += ", outbound"


@broken("TS 24.229 5.1.1.2.1 d", "register.423", "register.via")
class rport_lost_after_423:
    def edit(self, m):
        if is_refresh(m):
            m.sub("Via", ";rport", "")


@broken("TS 24.229 5.1.1.2.1", "register.423", "register.min-expires")
class min_expires_only_in_the_header:
    def edit(self, m):
        if m.kind == "REGISTER sos":
            m["Contact"] += ";expires=600000"


@broken("TS 24.229 5.1.1.2.1 d", "register.305", "retry.next-pcscf")
class same_pcscf_from_a_new_port_after_305:
    def next_pcscf(self):
        self.emergency = None


@broken("TS 24.229 5.1.1.4.1 c", "register.refresh-in-call", "register.contact")
class refresh_changes_the_case_of_its_user:
    def edit(self, m):
        if m.kind == "REGISTER sos":
            m.sub("Contact", "<sip:", "<sip:UE" if m.number > 1 else "<sip:ue")
        elif m.kind == "INVITE sos":
            m.sub("Contact", "<sip:", "<sip:ue")


@broken("TS 24.229 5.1.1.4.1 e", "register.refresh-in-call", "register.lifetime")
class refresh_asks_for_what_it_was_granted:
    def edit(self, m):
        if is_refresh(m):
            m["Expires"] = str(self.emergency.granted)


@broken("TS 24.229 5.1.1.4.1 c", "register.refresh-on-call", "register.instance")
class refresh_loses_its_instance_again:
    def edit(self, m):
        if is_refresh(m):
            m.sub("Contact", r';\+sip.instance="[^"]*"', "")


@broken("TS 24.229 5.1.6.4", "register.refresh-in-call", "register.no-refresh")
class refreshes_at_a_quarter:
    refresh_at = 0.25


@broken("RFC 3261 10.2", "register.refresh-in-call", "register.sequence")
class refresh_skips_a_cseq:
    def edit(self, m):
        if is_refresh(m):
            m["CSeq"] = f"{2 * m.number - 1} REGISTER"


@broken("RFC 3261 8.1.1.2", "register.423", "sip.dialog")
class register_after_423_has_a_to_tag:
    def edit(self, m):
        if is_refresh(m):
            m["To"] += ";tag=" + token()


@broken("TS 24.229 5.1.6.6", "register.no-deregistration", "register.no-deregistration")
class deregisters_by_contact_parameter_again:
    async def after_call(self, call):
        request = self.emergency.request()
        request["Contact"] += ";expires=0"
        await self.emergency.flow.request(request)


@broken("TS 24.229 5.1.6.3", "register.no-subscribe", "register.no-subscribe")
class subscribes_with_a_compact_event:
    async def place(self, *arguments):
        response, call = await super().place(*arguments), self.calls[-1]
        own = self.emergency.identity
        m = call.request("SUBSCRIBE", number=1)
        m.uri, m["To"], m["From"], m["Call-ID"] = own, f"<{own}>", f"<{own}>;tag={token()}", token()
        m["Route"] = ", ".join(call.invite.values("Route"))
        m.headers += [("o", "reg;id=1"), ("Expires", "600000"), ("Contact", call.contact)]
        await call.flow.request(m)
        return response


@broken("TS 24.229 5.1.1.2.3 a", "call.registered", "security.answer", on="REGISTER sos", security="digest")
def first_digest_username_is_the_bare_imsi(m):
    if m.number == 1:
        m.sub("Authorization", re.escape(PRIVATE), IMSI)


@broken("TS 24.229 5.1.1.5.4 4", "call.registered", "security.answer", on="REGISTER sos", security="digest")
def digest_answer_under_a_new_call_id(m):
    if m.number > 1:
        m["Call-ID"] += "-auth"


@broken("TS 24.229 5.1.2A.1.1", "call.release-by-ue", "security.answer", on="BYE", security="digest")
def security_verify_in_a_digest_bye(m):
    m["Security-Verify"] = "digest;q=0.1"


@broken("TS 24.229 5.1.6.8.3 3", "ecall.manual", "invite.to", on="INVITE sos")
def ecall_to_stops_at_ecall(m):
    m["To"] = "<urn:service:sos.ecall>"


@broken("TS 24.229 5.1.6.8.3 1", "call.registered", "invite.from", on="INVITE sos")
def from_is_the_msisdn_without_its_plus(m):
    m.sub("From", "<.*>", f"<sip:15555550123@{DOMAIN}>")


@broken("TS 24.229 5.1.6.8.3 5", "call.registered", "invite.preferred-identity", on="INVITE sos")
def preferred_identity_is_the_contact(m):
    m["P-Preferred-Identity"] = f"<{uri_of(m['Contact'])}>"


@broken("TS 24.229 5.1.6.8.3 8", "retry.keeps-location", "location.routing")
class routing_quoted_on_the_second_try:
    def edit(self, m):
        if m.kind == "INVITE sos" and len(self.calls) > 1:
            m["Geolocation-Routing"] = '"yes"'


@doubtful("TS 24.229 5.1.6.8.3 7", "location.known", "location.disposition", on="INVITE sos")
def location_disposition_on_the_whole_body(m):
    m["Content-Disposition"] = m.part("pidf")["Content-Disposition"]
    del m.part("pidf")["Content-Disposition"]


@broken("TS 24.229 5.1.6.8.3 7", "location.known", "location.cid", on="INVITE sos")
def cid_names_the_sdp_part_again(m):
    m.part("sdp")["Content-ID"] = f"<{token()}@ue.example>"
    m["Geolocation"] = bodies.cid(m.part("sdp"))


@broken("TS 24.229 5.1.6.8.3 9", "location.unknown", "location.absent", on="INVITE sos")
def empty_geolocation_without_a_fix(m):
    m.headers += [("Geolocation", ""), ("Geolocation-Routing", "yes")]


@broken("TS 24.229 5.1.6.8.3 4, 7.2A.4.3 12", "location.lte", "location.access-network")
class lte_cell_in_a_gsm_parameter:
    access = "3GPP-E-UTRAN-FDD;cgi-3gpp=0010100A11B01"


@broken("TS 24.229 5.1.6.8.2 4, 7.2A.4.3 12", "call.anonymous", "location.access-network")
class anonymous_cell_has_a_hexadecimal_mcc:
    access = "3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=00F1100A10001B01"


@broken("TS 24.229 5.1.6.8.2 6", "call.anonymous", "anonymous.contact", on="INVITE sos")
def anonymous_contact_looks_like_a_gruu(m):
    m.sub("Contact", ">", ";gr=urn:uuid:f81d4fae-7dec-11d0-a765-00a0c91e6bf6>")


@broken("TS 24.229 5.1.6.8.2 7", "register.403-anonymous", "anonymous.via", on="INVITE sos")
def anonymous_rport_has_its_own_port(m):
    m.sub("Via", r":(\d+)(;branch=\w+);rport", r":\1\2;rport=\1")


@broken("TS 24.229 5.1.6.8.2", "register.403-anonymous", "invite.route")
class anonymous_call_keeps_the_normal_service_route:
    def edit(self, m):
        if m.kind == "INVITE sos":
            m.add("Route", *self.normal.service_route)


@broken("TS 24.229 5.1.6.8.2", "call.anonymous", "anonymous.via")
class anonymous_bye_answered_from_another_port:
    async def on_request(self, flow, request):
        other = await self.new_flow()
        request.back = lambda data: other.udp.sendto(data, flow.pcscf)
        await super().on_request(flow, request)


@broken("TS 24.229 5.1.6.8.4 2", "call.within-normal", "invite.to", on="INVITE sos")
def within_normal_to_wraps_the_urn_in_sip(m):
    m["To"] = f"<sip:urn%3Aservice%3Asos@{DOMAIN}>"


@broken("TS 24.229 5.1.6.8.1", "redirect.country-specific", "redirect.target")
class urn_of_380_cut_at_its_digits:
    def urn_after_380(self, response, urn):
        return re.sub(r"\.\d+$", "", uri_of(response["Contact"]))


@broken("TS 24.229 5.1.6.8.3 3", "redirect.twice", "invite.to")
class to_stays_at_the_first_380:
    def edit(self, m):
        if m.kind == "INVITE sos":
            m["To"] = self.calls[1].invite["To"]


@broken("TS 24.229 5.1.2A.1.1", "call.registered", "invite.contact", on="INVITE sos")
def invite_contact_keeps_expires_8(m):
    m["Contact"] += ";EXPIRES=600000"


@broken("TS 24.229 5.1.2A.1.1", "retry.next-pcscf", "invite.route")
class route_names_the_pcscf_that_failed:
    def edit(self, m):
        if m.kind == "INVITE sos":
            m["Route"] = ", ".join([self.calls[0].flow.route(), *m.values("Route")[1:]])


@broken("TS 24.229 5.1.2A.1.1", "ecall.msd-update", "location.access-network")
class info_answered_without_access_network(Updating):
    def edit(self, m):
        if m.kind == "200 INFO":
            del m["P-Access-Network-Info"]


@broken("TS 24.229 5.1.3.1", "redirect.generic-urn", "invite.accept", on="INVITE sos")
def accept_misspells_the_3gpp_type(m):
    m.sub("Accept", r"3gpp-ims\+xml", "vnd.3gpp-ims+xml")


@broken("TS 24.229 5.1.3.1", "call.registered", "invite.contact", on="INVITE sos")
def audio_tag_is_false_again(m):
    m.sub("Contact", ";audio", ';audio="FALSE"')


@broken("TS 24.229 5.1.3.1", "call.cancel", "call.release-cause", on="CANCEL")
def cancel_reason_has_text_and_no_cause(m):
    m["Reason"] = 'RELEASE_CAUSE;text="cause=1"'


@broken("TS 24.229 5.1.3.1", "call.forked", "call.second-answer")
class second_answer_gets_bye_and_no_ack(Forking):
    async def dismiss(self, dialog):
        await self.end_dialog(dialog)


@broken("TS 24.229 5.1.3.1", "retry.503-retry-after", "retry.after")
class waits_half_of_retry_after_8:
    def wait_after(self, response):
        return super().wait_after(response) / 2


@broken("TS 24.229 5.1.4A.1", "call.several-codecs", "invite.extensions")
class update_newly_supports_preconditions(Narrowing):
    def edit(self, m):
        if m.kind == "UPDATE":
            m["Supported"] = "precondition"


@broken("TS 24.229 6.1.1", "call.registered", "sdp.bandwidth", on="INVITE sos")
def bandwidth_only_for_the_session(m):
    m.sub_body("(t=0 0.*)(b=AS:80\r\n)", r"\2\1")


@broken("TS 24.229 6.1.1", "call.several-codecs", "sdp.bandwidth")
class second_offer_has_tias_and_no_as(Narrowing):
    def edit(self, m):
        if m.kind == "UPDATE":
            m.sub_body("b=AS:80", "b=TIAS:64000")


@broken("TS 24.229 6.1.1", "call.anonymous", "sdp.dtmf", on="INVITE sos")
def wideband_events_mapped_and_not_listed(m):
    m.sub_body(" 105 100\r\n", " 100\r\n")


@broken("TS 24.229 6.1.2", "call.registered", "sdp.preconditions")
class precondition_strengths_swapped(Preconditions):
    status = ["curr:qos local sendrecv", "curr:qos remote none",
              "des:qos optional local sendrecv", "des:qos mandatory remote sendrecv"]


@broken("TS 24.229 6.1.2", "retry.488-offer", "retry.offer")
class static_pcma_survives_a_488:
    def edit(self, m):
        if m.kind == "INVITE sos" and len(self.calls) > 1:
            m.sub_body(r"(m=audio [^\r]*)", r"\1 8")


@broken("TS 24.229 6.1.2", "retry.488-order", "retry.offer")
class only_the_rtpmaps_follow_a_488:
    def edit(self, m):
        if m.kind == "INVITE sos" and len(self.calls) > 1:
            m.sub_body("RTP/AVP 102 104", "RTP/AVP 104 102")


@broken("TS 24.229 6.1.3", "callback.answered", "sdp.direction", on="200 INVITE")
def callback_answered_inactive_at_session_level(m):
    m.sub_body("a=sendrecv\r\n", "")
    m.sub_body("m=audio", "a=inactive\r\nm=audio")


@broken("TS 24.229 5.1.6.10 3", "call.marked-emergency", "location.routing", on="UPDATE")
def update_routing_is_true(m):
    m["Geolocation-Routing"] = "true"


@broken("TS 24.229 5.1.6.10 1", "call.marked-emergency", "location.access-network", on="UPDATE")
def update_names_the_access_and_no_cell(m):
    m["P-Access-Network-Info"] = "3GPP-E-UTRAN-FDD"


@broken("TS 24.229 5.1.6.11.2 2 a", "ecall.automatic", "ecall.msd", on="INVITE sos")
def msd_as_hexadecimal_text(m):
    m.part("MSD").body = m.part("MSD").body.encode("latin-1").hex()


@broken("TS 24.229 5.1.6.11.2 2 c", "ecall.refused", "ecall.headers")
class second_ecall_receives_the_wrong_package:
    def edit(self, m):
        if ".ecall." in m.uri and m.method == "INVITE" and len(self.calls) > 1:
            m["Recv-Info"] = "EmergencyCallData.Control"


@broken("TS 24.229 5.1.6.11.3 1 b", "ecall.msd-update", "ecall.headers")
class updated_msd_in_multipart_related(Updating):
    def edit(self, m):
        if m.kind == "INFO":
            m.sub("Content-Type", "mixed", "related")


@broken("TS 24.229 5.1.6.11.3 2 b", "ecall.unsupported-request", "ecall.unsupported")
class refusal_names_the_datatype_as_action(Updating):
    def edit(self, m):
        if m.kind == "INFO":
            m.sub_body('action="send-data"', 'action="eCall.MSD"')


@broken("TS 24.229 5.1.6.12.3", "location.on-request", "sip.dialog", **DISCOVERY)
class publish_has_no_to_tag(Publishing):
    def edit(self, m):
        if m.kind == "PUBLISH":
            m.sub("To", ";tag=.*", "")


@broken("RFC 5491 5", "location.known", "location.pidf", on="INVITE sos")
def crs_repeated_on_the_position(m):
    m.sub_body("<gml:pos>", f"<gml:pos {FLAT}>")


@broken("RFC 5491 5", "location.anonymous", "location.pidf", on="INVITE sos")
def crs_as_an_http_uri(m):
    m.sub_body("urn:ogc:def:crs:EPSG::4326", "http://www.opengis.net/def/crs/EPSG/0/4326")


@broken("RFC 5491 5", "call.marked-emergency", "location.pidf", on="UPDATE")
def update_ellipse_in_degrees_of_9122(m):
    reshape(m, ellipse(9122, 40))


@broken("RFC 5491 5.1", "location.known", "location.pidf", on="INVITE sos")
def prism_on_a_clockwise_base(m):
    base = polygon([f"{corner} 170" for corner in CORNERS[::-1]], "")
    reshape(m, f"<gs:Prism {SOLID}><gs:base>{base}</gs:base><gs:height {METRES}>3</gs:height></gs:Prism>")


@broken("RFC 5491 5.1", "location.on-request", "location.pidf", **DISCOVERY)
class published_polygon_crosses_itself(Publishing):
    def edit(self, m):
        if m.kind == "PUBLISH":
            reshape(m, polygon([CORNERS[0], CORNERS[1], CORNERS[2], "48.2080 16.3738", CENTRE, CORNERS[3]]))


@broken("RFC 3261 8.1.1.7", "call.release-by-ue", "sip.unique")
class bye_reuses_the_branch_of_the_ack:
    def edit(self, m):
        if m.kind == "ACK 2xx":
            self.via = m["Via"]
        elif m.kind == "BYE":
            m["Via"] = self.via


@broken("RFC 3261 8.1.1.4", "call.beside-ordinary", "sip.unique")
class emergency_call_shares_the_ordinary_call_id:
    def edit(self, m):
        if m.kind == "INVITE sos":
            m["Call-ID"] = self.calls[0].call_id


@broken("RFC 3261 8.1.1.8", "call.anonymous", "sip.mandatory", on="INVITE sos")
def second_contact_for_tcp(m):
    m.add("m", m["Contact"].replace(">", ";transport=tcp>", 1))


@broken("RFC 3261 9.1", "call.cancel", "sip.cancel", on="CANCEL")
def cancel_carries_proxy_require(m):
    m["Proxy-Require"] = "privacy"


@broken("RFC 3261 9.1", "call.cancel", "sip.cancel")
class cancel_on_tcp_for_an_invite_on_udp:
    def edit(self, m):
        if m.kind == "CANCEL":
            self.calls[-1].flow.tcp = True
        elif m.kind == "ACK failure":
            self.calls[-1].flow.tcp = False


@broken("RFC 3261 12.2.1.1", "call.release-by-ue", "sip.route", on="BYE")
def bye_routes_lose_lr(m):
    m["Route"] = ", ".join(route.replace(";lr", "") for route in m.values("Route"))


@broken("RFC 3261 12.2.1.1", "call.release-by-ue", "sip.dialog")
class bye_to_uri_is_the_remote_target:
    def edit(self, m):
        if m.kind == "BYE":
            m["To"] = f"<{m.uri}>;tag={param(m['To'], 'tag')}"


@broken("RFC 3261 12.2.1.1", "ecall.msd-update", "sip.dialog")
class info_repeats_the_cseq_of_the_invite(Updating):
    def edit(self, m):
        if m.kind == "INFO":
            m["CSeq"] = "1 INFO"


@broken("RFC 3261 12.1.1", "callback.answered", "sip.response", on="180 INVITE")
def ringing_drops_record_route(m):
    del m["Record-Route"]


@broken("RFC 3261 8.2.6.2", "callback.cancelled", "sip.response")
class terminated_under_a_new_tag(Terminating):
    def edit(self, m):
        if m.kind == "487 INVITE":
            m.sub("To", r"tag=\w+", "tag=" + token())


@broken("RFC 3261 8.2.6.2", "call.release-by-psap", "sip.dialog", on="200 BYE")
def bye_answered_with_from_and_to_swapped(m):
    m["From"], m["To"] = m["To"], m["From"]


@broken("RFC 3261 17.1.1.3", "redirect.contact-urn", "sip.ack", on="ACK failure")
def ack_of_380_goes_to_its_contact(m):
    m.uri = "urn:service:sos.police"


@broken("RFC 3261 17.1.1.3", "retry.486", "sip.ack", on="ACK failure")
def ack_via_names_no_port(m):
    m.sub("Via", r":\d+;", ";")


@broken("RFC 3261 17.1.1.2", "timer.retransmission", "timer.retransmission")
class timer_a_doubles_one_step_late:
    def intervals(self, request):
        return [self.t1, *super().intervals(request)]
