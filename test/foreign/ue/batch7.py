"""Blind batch 7: UEs that each break one "shall", written from the standards' text alone."""
import asyncio
import base64

from batch2_parts import CORNERS, FLAT, Forking, Preconditions, SparePort, ellipse, polygon, reshape
from batch3_parts import Terminating, Updating
from batch4_parts import DISCOVERY, Narrowing, Publishing, rebranch
from message import param, token, uri_of
from registration import DOMAIN, IMSI, INSTANCE, PRIVATE
from traits import broken, doubtful


def refreshes(m):
    return m.kind == "REGISTER sos" and m.number > 1


@broken("TS 24.229 5.1.6.2 a", "call.registered", "register.sos", on="REGISTER sos")
def sos_lands_in_the_user_part(m):
    m.sub("Contact", r"@([^;]*);sos", r";sos@\1")


@broken("TS 24.229 5.1.1.2.1 e", "call.registered", "register.lifetime", on="REGISTER sos")
def contact_expires_overrides_600000(m):
    m["Contact"] += ";expires=3600"


@broken("TS 24.229 5.1.1.2.1 d", "call.registered", "register.via", on="REGISTER sos")
def register_fills_in_its_rport(m):
    m.sub("Via", r":(\d+)(.*);rport", r":\1\2;rport=\1")


@broken("TS 24.229 5.1.1.2.1 g", "call.registered", "register.path", on="REGISTER sos")
def path_is_required_not_supported(m):
    del m["Supported"]
    m["Require"] = "path"


@doubtful("TS 24.229 5.1.1.2.1 g 2", "call.registered", "register.contact", on="REGISTER sos")
def reg_id_comes_without_outbound(m):
    m["Contact"] += ";reg-id=1"


@broken("TS 24.229 5.1.1.2.1 c", "call.registered", "register.contact", on="REGISTER sos")
def outbound_comes_without_reg_id(m):
    m["Supported"] = "path, outbound"


@broken("TS 24.229 5.1.1.2.1 c", "call.registered", "register.contact", on="REGISTER sos")
def register_omits_the_audio_tag(m):
    m.sub("Contact", ";audio", "")


@broken("TS 24.229 5.1.1.2.1 c", "call.registered", "sip.grammar", on="REGISTER sos")
def icsi_keeps_its_colons(m):
    m["Contact"] = m["Contact"].replace("%3A", ":")


@broken("TS 24.229 5.1.1.2.1 f", "call.registered", "register.request-uri", on="REGISTER sos")
def register_goes_to_a_two_digit_mnc(m):
    m.uri = m.uri.replace("mnc001", "mnc01")


@broken("RFC 3261 10.2", "call.registered", "register.request-uri", on="REGISTER sos")
def register_uri_has_the_imsi(m):
    m.uri = f"sip:{PRIVATE}"


@broken("RFC 3261 10.2", "register.423", "register.sequence", on="REGISTER sos")
def cseq_jumps_after_423(m):
    m["CSeq"] = f"{m.number * 2} REGISTER"


@broken("TS 24.229 5.1.1.2.1", "register.423", "register.min-expires")
class min_expires_goes_only_into_the_weaker_place:
    def edit(self, m):
        if m.kind == "REGISTER sos":
            m["Contact"] += ";expires=600000"


@broken("TS 24.229 5.1.1.4.1 c", "register.refresh-in-call", "register.contact")
class refresh_changes_its_user_part:
    def edit(self, m):
        if refreshes(m):
            m.sub("Contact", "<sip:", "<sip:r")


@broken("TS 24.229 5.1.1.4.1 e", "register.refresh-in-call", "register.lifetime")
class refresh_asks_for_what_was_granted_again:
    def edit(self, m):
        if refreshes(m):
            m["Expires"] = str(self.emergency.granted)


@broken("TS 24.229 5.1.1.4.1 c", "register.refresh-in-call", "register.instance")
class refresh_loses_its_instance:
    def edit(self, m):
        if refreshes(m):
            m["Contact"] = m["Contact"].replace(";" + INSTANCE, "")


@broken("TS 24.229 5.1.6.4", "register.refresh-in-call", "register.no-refresh")
class refreshes_after_a_fifth:
    refresh_at = 0.2


@broken("TS 24.229 5.1.6.6", "register.no-deregistration", "register.no-deregistration")
class deregisters_by_contact_parameter:
    async def after_call(self, call):
        request = self.emergency.request()
        request["Contact"] += ";expires=0"
        del request["Expires"]
        await call.flow.request(request)


@broken("TS 24.229 5.1.1.2.3 a", "call.registered", "security.authorization", on="REGISTER sos", security="digest")
def first_realm_is_empty(m):
    if m.number == 1:
        m.sub("Authorization", 'realm="[^"]*"', 'realm=""')


@broken("TS 24.229 5.1.1.2.3 a", "call.registered", "security.authorization", on="REGISTER sos", security="digest")
def first_username_is_the_bare_imsi_again(m):
    if m.number == 1:
        m.sub("Authorization", PRIVATE, IMSI)


@broken("TS 24.229 5.1.1.5.4 4", "call.registered", "security.answer", on="REGISTER sos", security="digest")
def digest_answer_gets_another_call_id(m):
    m["Call-ID"] = token()


@broken("TS 24.229 5.1.2A.1.1", "call.release-by-ue", "security.answer", on="BYE", security="digest")
def bye_has_security_verify_under_digest(m):
    m["Security-Verify"] = "digest;q=0.1"


@broken("TS 24.229 5.1.6.8.3 3", "redirect.contact-urn", "invite.to", on="INVITE sos")
def to_stays_generic_after_380(m):
    m["To"] = "<urn:service:sos>"


@broken("TS 24.229 5.1.6.8.1", "redirect.country-specific", "redirect.target")
class cuts_the_urn_to_one_label:
    def urn_after_380(self, response, urn):
        return ".".join(uri_of(response["Contact"]).split(".")[:2])


@broken("TS 24.229 5.1.6.8.3 5", "call.registered", "invite.preferred-identity", on="INVITE sos")
def second_preferred_identity_is_a_stranger(m):
    m.add("P-Preferred-Identity", "<tel:+15555550999>")


@broken("TS 24.229 5.1.6.8.4 3", "call.within-normal", "invite.from", on="INVITE sos")
def from_is_a_national_number(m):
    m.sub("From", "<[^>]*>", f"<sip:5555550123@{DOMAIN}>")


@broken("TS 24.229 5.1.6.8.2 6", "call.anonymous", "anonymous.contact", on="INVITE sos")
def anonymous_instance_lacks_its_brackets(m):
    m.sub("Contact", '"<(urn[^>]*)>"', r'"\1"')


@broken("TS 24.229 5.1.6.8.2", "call.anonymous", "invite.route", on="INVITE sos")
def anonymous_route_names_the_pcscf_twice(m):
    m.add("Route", m["Route"].replace("sip:", "sip:orig@"))


@broken("TS 24.229 5.1.6.8.2 7", "call.anonymous", "anonymous.via", on="INVITE sos")
def anonymous_keep_has_a_value(m):
    m.sub("Via", ";keep", ";keep=30")


@broken("TS 24.229 5.1.6.8.2 4", "call.anonymous", "location.access-network", on="200 BYE")
def anonymous_bye_answer_names_no_access(m):
    del m["P-Access-Network-Info"]


@broken("TS 24.229 5.1.6.8.4 9", "call.within-normal", "invite.contact")
class contact_port_is_not_the_registered_one(SparePort):
    pass


@broken("TS 24.229 5.1.2A.1.1", "call.registered", "invite.contact", on="INVITE sos")
def invite_contact_keeps_expires_7(m):
    m["Contact"] += ";expires=600000"


@broken("TS 24.229 5.1.2A.1.1", "call.marked-emergency", "invite.contact", on="UPDATE")
def update_contact_keeps_expires_again(m):
    m["Contact"] += ";expires=600000"


@broken("TS 24.229 5.1.2A.1.1 c", "call.within-normal", "invite.route", on="INVITE sos")
def route_holds_only_the_pcscf(m):
    m["Route"] = m.values("Route")[0]


@broken("TS 24.229 5.1.2A.1.5", "redirect.generic-urn", "invite.phone-context", on="INVITE ordinary")
def local_number_has_no_context(m):
    m.uri = m.uri.split(";")[0]
    m["To"] = f"<{m.uri}>"


@broken("TS 24.229 5.1.3.1", "retry.480", "invite.accept")
class second_invite_accepts_only_sdp:
    def edit(self, m):
        if m.kind == "INVITE sos" and len(self.calls) > 1:
            m["Accept"] = "application/sdp"


@broken("TS 24.229 5.1.3.1", "call.registered", "invite.contact", on="INVITE sos")
def audio_tag_is_inside_the_uri(m):
    m.sub("Contact", r">(.*);audio", r";audio>\1")


@broken("TS 24.229 5.1.3.1", "call.cancel", "call.release-cause", on="CANCEL")
def cancel_cause_is_a_sip_status(m):
    m["Reason"] = "RELEASE_CAUSE;cause=487"


@broken("TS 24.229 5.1.3.1", "call.registered", "invite.extensions")
class preconditions_are_also_required(Preconditions):
    fields = {"Supported": "100rel, precondition", "Require": "precondition"}


@broken("TS 24.229 6.1.2", "call.registered", "sdp.preconditions")
class local_precondition_is_optional(Preconditions):
    status = [line.replace("mandatory", "optional") for line in Preconditions.status]


@broken("TS 24.229 6.1.2", "call.registered", "sdp.preconditions")
class offer_asks_for_confirmation(Preconditions):
    status = [*Preconditions.status, "conf:qos remote sendrecv"]


@broken("TS 24.229 5.1.3.1 2", "call.forked", "call.second-answer")
class second_answer_is_cancelled(Forking):
    async def end_dialog(self, dialog):
        await dialog.flow.request(dialog.request("CANCEL", number=dialog.invite.number))


@broken("TS 24.229 6.1.1", "call.registered", "sdp.bandwidth", on="INVITE sos")
def bandwidth_is_only_for_the_session_again(m):
    m.sub_body(r"t=0 0\r\n(.*?)b=AS:80\r\n", r"b=AS:80\r\nt=0 0\r\n\1")


@broken("TS 24.229 6.1.1", "call.registered", "sdp.dtmf", on="INVITE sos")
def events_only_at_the_wideband_rate(m):
    m.sub_body(r" 100(?=\r\nb=AS)|a=rtpmap:100 [^\r]*\r\n", "")


@broken("TS 24.229 6.1.1", "callback.answered", "sdp.bandwidth", on="200 INVITE")
def answer_gives_tias_in_place_of_as(m):
    m.sub_body("b=AS:80", "b=TIAS:64000")


@broken("TS 24.229 6.1.2", "call.registered", "sdp.security", on="INVITE sos")
def asks_for_edge_security_unoffered_again(m):
    m.sub_body("a=sendrecv", "a=3ge2ae:requested\r\na=sendrecv")


@broken("TS 24.229 6.1.2", "retry.488-offer", "retry.offer")
class keeps_pcma_as_a_last_resort:
    def codecs_after_488(self, response, codecs):
        return super().codecs_after_488(response, codecs) | {"PCMA/8000": 8}


@broken("TS 24.229 6.1.2", "retry.488-order", "retry.offer")
class reorders_only_the_rtpmap_lines:
    def edit(self, m):
        if m.kind == "INVITE sos" and len(self.calls) > 1:
            m.sub_body("RTP/AVP 102 104", "RTP/AVP 104 102")


@broken("TS 24.229 6.1.2", "call.several-codecs", "sdp.one-codec")
class narrowed_offer_keeps_a_static_codec(Narrowing):
    def edit(self, m):
        if m.kind == "UPDATE":
            m.sub_body(r"(RTP/AVP \d+)(.*)a=ptime", r"\1 8\2a=rtpmap:100 telephone-event/8000\r\na=ptime")
            m.sub_body(r"\r\nb=AS", r" 100\r\nb=AS")


@broken("TS 24.229 6.1.3", "callback.answered", "call.audio")
class callback_answer_is_inactive:
    def edit(self, m):
        if m.kind == "200 INVITE":
            m.sub_body("a=sendrecv", "a=inactive")
            self.calls[-1].audio.start = lambda description: None


@broken("TS 24.229 5.1.2A.2", "callback.answered", "callback.response", on="180 INVITE")
def ringing_has_early_media(m):
    m["P-Early-Media"] = "inactive"


@broken("TS 24.229 5.1.2A.2", "callback.answered", on="200 INVITE",
        missed="SIP does not show whom the UE trusts to remove it")
def answer_contact_shows_the_imei(m):
    m["Contact"] += ";" + INSTANCE


@broken("TS 24.229 5.1.2A.2", "callback.answered", "callback.response", on="200 INVITE")
def answer_contact_keeps_expires(m):
    m["Contact"] += ";expires=600000"


@broken("TS 24.229 5.1.2A.2", "callback.cancelled", "location.access-network")
class terminated_names_no_access(Terminating):
    def edit(self, m):
        if m.kind == "487 INVITE":
            del m["P-Access-Network-Info"]


@broken("TS 24.229 7.2A.4.2", "location.lte", "location.access-network", on="INVITE sos")
def access_info_has_daylight_saving(m):
    m["P-Access-Network-Info"] += ';daylight-saving-time="01"'


@broken("TS 24.229 7.2A.4.2", "call.release-by-ue", "location.access-network", on="BYE")
def bye_gives_its_time_zone(m):
    m["P-Access-Network-Info"] += ';local-time-zone="UTC+01:00"'


@broken("TS 24.229 5.1.6.8.2 4", "call.anonymous", "location.access-network")
class cell_identity_is_in_decimal:
    access = "3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=001011616913"


@broken("TS 24.229 5.1.6.8.3 7", "location.known", "location.disposition", on="INVITE sos")
def handling_is_on_the_whole_body(m):
    m["Content-Disposition"] = m.part("pidf")["Content-Disposition"]
    m.part("pidf")["Content-Disposition"] = "render"


@broken("TS 24.229 5.1.6.8.3 7", "location.known", "location.cid", on="INVITE sos")
def cid_names_the_sdp_part(m):
    m.part("sdp")["Content-ID"] = "<sdp@ue.example>"
    m["Geolocation"] = "<cid:sdp@ue.example>"


@broken("TS 24.229 5.1.6.8.2 9", "location.anonymous", "location.routing", on="INVITE sos")
def routing_is_a_draft_parameter(m):
    del m["Geolocation-Routing"]
    m["Geolocation"] += ";routing-allowed=yes"


@broken("TS 24.229 5.1.6.10 2", "call.marked-emergency", "location.disposition", on="UPDATE")
def update_location_must_be_handled(m):
    m.part("pidf")["Content-Disposition"] = "render;handling=required"


@broken("TS 24.229 5.1.6.10 1", "call.marked-emergency", "location.access-network", on="UPDATE")
def update_names_no_cell(m):
    m.sub("P-Access-Network-Info", ";.*", "")


@broken("RFC 6442 4.1", "call.release-by-ue", "location.cid", on="BYE")
def bye_has_an_empty_geolocation(m):
    m["Geolocation"] = ""


@broken("RFC 5491 5", "location.known", "location.pidf", on="INVITE sos")
def crs_is_repeated_on_the_position(m):
    m.sub_body("<gml:pos>", f"<gml:pos {FLAT}>")


@broken("RFC 5491 5", "location.anonymous", "location.pidf", on="INVITE sos")
def crs_urn_names_a_version(m):
    m.sub_body("crs:EPSG::4326", "crs:EPSG:6.6:4326")


@broken("RFC 5491 5", "call.marked-emergency", "location.pidf", on="UPDATE")
def orientation_is_in_grads(m):
    reshape(m, ellipse(9105, 50))


@broken("RFC 5491 5", "location.on-request", "location.pidf", **DISCOVERY)
class published_polygon_has_no_crs(Publishing):
    def edit(self, m):
        if m.kind == "PUBLISH":
            reshape(m, polygon(CORNERS, ""))


@broken("TS 24.229 5.1.6.12.3", "location.on-request", "location.publish", **DISCOVERY)
class publishes_another_event(Publishing):
    def edit(self, m):
        if m.kind == "PUBLISH":
            m["Event"] = "location"


@broken("TS 24.229 5.1.6.11.2 2 a", "ecall.manual", "ecall.headers", on="INVITE sos")
def msd_is_in_multipart_related(m):
    m.sub("Content-Type", "mixed", 'related;type="application/sdp"')


@broken("TS 24.229 5.1.6.11.2 2 a", "ecall.automatic", "ecall.msd", on="INVITE sos")
def msd_is_base64_text(m):
    part = m.part("MSD")
    part["Content-Transfer-Encoding"], part.body = "base64", base64.b64encode(part.body.encode("latin-1")).decode()


@broken("TS 24.229 5.1.6.11.2 2 a", "ecall.manual", "ecall.msd", on="INVITE sos")
def msd_is_padded_to_141_bytes(m):
    m.part("MSD").body = m.part("MSD").body.ljust(141, "\0")


@broken("TS 24.229 5.1.6.11.2 2 b", "ecall.automatic", "ecall.headers", on="INVITE sos")
def control_type_has_quality_zero(m):
    m["Accept"] += ";q=0"


@broken("TS 24.229 5.1.6.11.3 1 c", "ecall.msd-update", "ecall.update")
class info_dispositions_are_by_reference(Updating):
    def edit(self, m):
        if m.kind == "INFO":
            m["Content-Disposition"] = "By-Reference"


@broken("TS 24.229 5.1.6.11.3 2 b", "ecall.msd-update", "ecall.unsupported")
class refusal_refers_to_the_first_msd(Updating):
    def data_for(self, call, request):
        request.body = "Content-ID: " + call.invite.part("MSD")["Content-ID"]
        return super().data_for(call, request)


@broken("RFC 3261 8.1.1.7", "call.release-by-ue", "sip.unique")
class bye_reuses_the_ack_branch:
    def edit(self, m):
        if m.kind == "ACK 2xx":
            self.via = m["Via"]
        if m.kind == "BYE":
            m["Via"] = self.via


@broken("RFC 3261 8.1.1.7", "call.registered", "sip.mandatory", on="ACK 2xx")
def ack_cookie_is_in_lower_case(m):
    m.sub("Via", "z9hG4bK", "z9hg4bk")


@broken("RFC 3261 8.1.1.4", "call.beside-ordinary", "sip.unique")
class emergency_call_takes_the_registration_call_id:
    def edit(self, m):
        if m.kind == "INVITE sos":
            m["Call-ID"] = self.calls[-1].call_id = self.emergency.call_id


@broken("RFC 3261 8.1.1.3", "call.beside-ordinary", "sip.unique")
class every_call_has_one_from_tag:
    def edit(self, m):
        if m.method == "INVITE":
            m.sub("From", "tag=.*", "tag=5a17c0de")


@broken("RFC 3261 8.1.1.9", "call.registered", "sip.option-tags", on="INVITE sos")
def supports_a_vendor_option(m):
    m["Supported"] = "x-acme-fastcall"


@broken("RFC 3261 8.2.2.3", "call.registered", "sip.ack", on="ACK 2xx")
def ack_requires_what_the_invite_did_not(m):
    m["Require"] = "100rel"


@broken("RFC 3261 8.2.2.3", "retry.486", "sip.ack", on="ACK failure")
def failure_ack_has_proxy_require(m):
    m["Proxy-Require"] = "privacy"


@broken("RFC 3261 8.2.6.2", "callback.cancelled", "sip.response")
class terminated_has_a_fresh_tag(Terminating):
    def edit(self, m):
        if m.kind == "487 INVITE":
            m.sub("To", "tag=.*", "tag=" + token())


@broken("RFC 3261 8.2.6.2", "call.release-by-psap", "sip.response", on="200 BYE")
def bye_answer_rewrites_the_from_uri(m):
    m.sub("From", "<[^>]*>", f"<sip:112@{DOMAIN}>")


@broken("RFC 3261 9.1", "call.cancel", "sip.cancel", on="CANCEL", emergency_bearers=False)
def cancel_drops_the_service_route(m):
    m["Route"] = m.values("Route")[0]


@broken("RFC 3261 12.1.1", "callback.answered", "sip.response", on="180 INVITE")
def ringing_record_route_loses_lr(m):
    routes = m.values("Record-Route")
    del m["Record-Route"]
    m.add("Record-Route", *(route.replace(";lr", "") for route in routes))


@broken("RFC 3261 12.2.1.1", "call.release-by-ue", "sip.dialog", on="BYE")
def bye_to_names_the_remote_target_again(m):
    m["To"] = f"<{m.uri}>;tag={param(m['To'], 'tag')}"


@broken("RFC 3261 12.2.1.1", "ecall.msd-update", "sip.dialog")
class info_skips_a_sequence_number(Updating):
    def edit(self, m):
        if m.kind == "INFO":
            self.calls[-1].number += 1
            m["CSeq"] = f"{m.number + 1} INFO"


@broken("RFC 3261 17.1.1.3", "redirect.contact-urn", "sip.ack", on="ACK failure")
def ack_of_380_goes_to_the_urn(m):
    m.uri = "urn:service:sos.police"


@broken("RFC 3261 17.1.1.3", "call.cancel", "sip.ack", on="ACK failure")
def ack_of_487_has_its_own_branch(m):
    rebranch(m)


@broken("RFC 3261 17.1.1.2", "timer.retransmission", "timer.retransmission", timers={"t1": "2s", "registration": "4s"})
class invite_intervals_stop_at_t2:
    t1 = 2

    def intervals(self, request):
        return [2] + [4] * 30


@broken("TS 24.229 5.1.3.1", "retry.503-retry-after", "retry.after")
class waits_half_of_retry_after_again:
    def wait_after(self, response):
        return super().wait_after(response) / 2


@broken("TS 24.229 5.1.2A.1.6", "retry.504-restoration", "retry.next-pcscf")
class restoration_only_waits:
    async def register_for_emergency(self):
        if self.calls:
            self.emergency = self.calls[0].registration
            return await asyncio.sleep(0.3)
        await super().register_for_emergency()


@broken("TS 24.229 5.1.5", "call.release-by-ue", "call.release-cause", on="BYE")
def release_cause_has_only_its_text(m):
    m.sub("Reason", ";cause=1", "")
