"""Batch 10: UEs that are odd and wholly legal, written from the standards without sight of the checks."""
import asyncio
import re

from batch2_parts import Forking, Preconditions
from batch3_parts import Terminating, Updating
from message import Entity, token
from traits import legal


@legal("RFC 3261 10.2.1.1, 10.3", "register.423", on="REGISTER sos")
def contact_expires_overrides_a_stale_header_after_423(m):
    m["Contact"] += ";expires=" + m["Expires"]
    m["Expires"] = "600000"


@legal("TS 24.229 5.1.1.2.1", "register.423")
class asks_for_the_longest_lifetime_after_423_once_more:
    def lifetime_after_423(self, minimum):
        return 2**32 - 1


@legal("RFC 3261 10.2.4, 8.1.1.3", "register.refresh-in-call", on="REGISTER")
def every_register_has_a_new_from_tag(m):
    m.sub("From", "tag=.*", "tag=" + token())


@legal("RFC 3261 19.1.4, 7.3.1", "register.refresh-in-call", on="REGISTER sos")
def refresh_respells_host_and_sos_in_capitals(m):
    if m.number > 1:
        m.uri = "sip:" + m.uri[4:].upper()
        m.sub("Contact", ";sos", ";SOS")


@legal("RFC 3261 19.1.4", "register.refresh-in-call", on="REGISTER sos")
def refresh_escapes_a_character_of_its_contact_user(m):
    if m.number > 1:
        m.sub("Contact", "sip:(.)", lambda found: "sip:%%%02X" % ord(found[1]))


@legal("TS 24.229 5.1.6.3, 5.1.1.4.1", "register.no-idle-refresh")
class refreshes_normal_registration_after_the_call:
    async def after_call(self, call):
        await asyncio.sleep(0.4)
        await self.normal.register()


@legal("TS 24.229 5.1.6.2, 5.1.1.6", "register.no-deregistration")
class ends_only_its_normal_registration_after_the_call:
    async def after_call(self, call):
        m = self.normal.request()
        m["Expires"] = "0"
        await self.normal.flow.request(m)


@legal("TS 24.229 5.1.6.8.3", "call.release-by-ue")
class calls_from_tel_uri_and_prefers_both_identities:
    def edit(self, m):
        if m.kind == "INVITE sos":
            m.sub("From", "<.*>", "<tel:+1-555-555-0123>")
            m["P-Preferred-Identity"] = "<tel:+15555550123>, " + m["P-Preferred-Identity"]


@legal("RFC 3261 25.1, 8.1.1.2", "call.cancel", on="INVITE sos")
def to_display_name_looks_like_a_tagged_address(m):
    m["To"] = r'"112 \"SOS\", <tel:112>;x=1" ' + m["To"]


@legal("RFC 3261 25.1", "call.anonymous")
class via_has_white_space_round_its_separators:
    def wire(self, message, text):
        if message.status:
            return text
        return re.sub(r"Via: SIP/2.0/UDP ([\d.]+):(\d+);branch=", r"Via: SIP / 2.0 / UDP\t\1 : \2 ; branch = ", text)


@legal("RFC 3261 8.1.1.5, 12.2.1.1", "call.release-by-ue", on="INVITE sos")
def cseq_starts_at_zero_written_with_padding(m):
    m["CSeq"] = "0000 INVITE"


@legal("RFC 3261 7.3.1, 20.1", "ecall.manual", on="INVITE sos")
def accept_is_split_into_rows_with_q_values(m):
    types = m.values("Accept")
    del m["Accept"]
    m.add("Accept", *(f"{t.upper()} ; q=0.{9 - n}" for n, t in enumerate(reversed(types))))


@legal("TS 24.229 5.1.6.8.3 note 4, 5.1.2A.1.1, RFC 3261 20", "call.registered", on="INVITE sos")
def invite_has_priority_expires_and_no_fork(m):
    m.headers += [("Priority", "emergency"), ("Expires", "180"), ("Request-Disposition", "no-fork"),
                  ("Timestamp", "54.25"), ("Subject", ""), ("Supported", "")]


@legal("RFC 6442 4.1, RFC 2392 2", "location.known", on="INVITE sos")
def cid_url_escapes_a_percent_sign(m):
    m.part("pidf")["Content-ID"] = "<loc%1+a@ue.example>"
    m["Geolocation"] = "<cid:loc%251+a@ue.example>"


@legal("RFC 2046 5.1.1", "location.anonymous")
class multipart_has_preamble_padding_and_epilogue_again:
    def wire(self, message, text):
        if not message.parts:
            return text
        head, _, body = text.partition("\r\n\r\n")
        body = "This is a multi-part message.\r\n" + re.sub(r"(?m)^(--\w+)\r\n", "\\1 \t\r\n", body) + "The end.\r\n"
        return re.sub(r"Content-Length: \d+", f"Content-Length: {len(body)}", head) + "\r\n\r\n" + body


@legal("RFC 5491 5.2.3, XML 1.0", "location.distance", on="INVITE sos")
def position_is_in_exponent_form_round_a_comment(m):
    m.sub_body("<gml:pos>.*</gml:pos>", "<gml:pos>\n +4.82082E1<!-- north -->\t<![CDATA[1.63738e1]]>\n</gml:pos>")


@legal("RFC 5621 3, RFC 3261 20.11", "location.known", on="INVITE sos")
def optional_vendor_part_precedes_pidf_and_sdp(m):
    m.parts = [Entity([("Content-Type", "text/plain"), ("Content-Disposition", "render;handling=optional")],
                      "v=0\r\nbattery=12"), *reversed(m.parts)]


@legal("TS 24.229 5.1.2A.1.1 note 13", "call.release-by-ue", on="BYE")
def hands_over_to_another_tracking_area_before_bye(m):
    m["P-Access-Network-Info"] = '3GPP-E-UTRAN-TDD; utran-cell-id-3gpp="0010100B20002C07"'


@legal("RFC 3264 5, 5.1, RFC 4566 5.7", "call.audio", on="INVITE sos")
def offer_has_media_level_address_and_no_direction(m):
    m.sub_body("c=IN IP4 127.0.0.1\r\n(.*?)b=AS", "\\1c=IN IP4 127.0.0.1\r\nb=AS")
    m.sub_body("a=sendrecv\r\n", "")
    m.sub_body(r"o=- \d+ 1", f"o=- {2**63 - 1} {2**62 - 2}")
    m.sub_body("s=-", "s= ")


@legal("TS 24.229 6.1.2", "retry.488-order")
class keeps_only_the_second_codec_of_a_488:
    def codecs_after_488(self, response, codecs):
        return {n: t for n, t in super().codecs_after_488(response, codecs).items() if n.endswith("/16000")}

    def edit(self, m):
        if m.kind == "INVITE sos" and len(self.calls) > 1:
            m.sub_body("b=AS:80", "b=AS:41")


@legal("RFC 3261 8.1.3.5", "retry.480")
class retries_with_same_call_id_and_next_cseq:
    first = None

    def edit(self, m):
        if m.kind == "INVITE sos":
            self.first = self.first or m
            m["Call-ID"], m["From"], m["CSeq"] = self.first["Call-ID"], self.first["From"], f"{len(self.calls)} INVITE"


@legal("TS 24.229 5.1.3.1", "retry.503-retry-after")
class waits_well_beyond_retry_after:
    def wait_after(self, response):
        return super().wait_after(response) + 1.2


@legal("TS 24.229 5.1.6.8.1", "redirect.no-contact")
class chooses_marine_after_a_380_without_contact:
    def urn_after_380(self, response, urn):
        return super().urn_after_380(response, "urn:service:sos.marine")


@legal("RFC 3261 11, 12.2.1.1", "call.audio")
class probes_the_psap_with_options_in_the_dialog:
    async def place(self, *arguments):
        response, call = await super().place(*arguments), self.calls[-1]
        options = call.request("OPTIONS")
        options["Accept"] = "application/sdp"
        self.spawn(call.flow.request(options))
        return response


@legal("RFC 3261 7.3.1, 8.2.6.2, 21", "callback.answered")
class responses_join_vias_and_have_no_reason_phrase:
    def edit(self, m):
        if m.status:
            m["Via"], m.reason = " ,\r\n ".join(m.values("Via")), ""


@legal("RFC 3261 13.2.1, 13.3.1.1", "callback.answered")
class sends_100_and_182_before_ringing_twice:
    async def on_request(self, flow, request):
        if request.method == "INVITE":
            trying = request.response(100, "Trying")
            trying["To"], trying["P-Access-Network-Info"] = request["To"], self.access
            flow.respond(request, trying)
        await super().on_request(flow, request)
        if request.method == "INVITE":
            self.calls[-1].respond(request, 182, "Queued")
            self.calls[-1].respond(request, 180, "Ringing")


@legal("TS 24.229 6.1.3, RFC 3264 6.1", "callback.answered")
class answers_callback_with_the_second_codec:
    async def on_request(self, flow, request):
        if request.method == "INVITE":
            request.body = re.sub(r"(RTP/AVP) \d+", r"\1", request.body)
        await super().on_request(flow, request)


@legal("TS 24.229 5.1.2A.2", "callback.cancelled")
class answers_cancel_without_access_info(Terminating):
    def edit(self, m):
        if m.kind == "200 CANCEL":
            del m["P-Access-Network-Info"]


@legal("TS 24.229 5.1.3.1, RFC 3326 2", "call.forked")
class ends_second_answer_late_and_with_two_reasons(Forking):
    async def end_dialog(self, dialog):
        await asyncio.sleep(0.4)
        bye = dialog.request("BYE")
        bye["Reason"] = 'SIP;cause=200;text="Call completed elsewhere", RELEASE_CAUSE;cause=1'
        await dialog.flow.request(bye)


@legal("RFC 3262 4, RFC 3261 25.1", "call.reliable-progress")
class rack_is_folded_over_three_lines(Preconditions):
    fields, status = {"k": "100REL"}, []

    def edit(self, m):
        super().edit(m)
        if m.kind == "PRACK":
            m["RAck"] = m["RAck"].replace(" ", "\r\n\t")


@legal("TS 24.229 5.1.6.11.3, RFC 3261 7.3.1", "ecall.msd-update")
class updates_msd_a_second_later_with_other_letter_case(Updating):
    async def new_flow(self):
        flow = await super().new_flow()
        send = flow.request

        async def slowly(request, *rest):
            await asyncio.sleep(request.method == "INFO")
            return await send(request, *rest)

        flow.request = slowly
        return flow

    def edit(self, m):
        if m.kind == "INFO":
            m["Content-Disposition"] = "info-package"
            m.parts[0]["Content-Disposition"] = "BY-REFERENCE"
            m.parts[0]["Content-Type"] = m.parts[0]["Content-Type"].lower()
