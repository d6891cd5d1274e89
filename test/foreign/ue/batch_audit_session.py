"""From an audit of RFC 3261, offers and answers, preconditions and session timers, made with sight of the checks."""
import asyncio

import bodies
from batch2_parts import Listening, Preconditions, in_dialog_of
from batch4_parts import Narrowing
from traits import broken, doubtful

CALLBACK = {"cases": "callback.answered", "on": "200 INVITE"}
CALL = {"cases": "call.audio", "on": "INVITE sos"}


class Reserving(Preconditions):
    """Offers preconditions that are not met, and confirms them by UPDATE (TS 24.229 6.1.2)."""
    status = ["curr:qos local none", *Preconditions.status[1:]]
    confirming = None

    def hear(self, call, response):
        super().hear(call, response)
        if response["RSeq"] and not self.confirming:
            self.confirming = self.spawn(self.confirm(call, response))

    async def confirm(self, call, response):
        await asyncio.sleep(0.2)
        call.number += 1
        update = in_dialog_of(call, response).request("UPDATE", number=call.number)
        update.headers += [("Contact", call.contact), ("Require", "precondition")]
        update.attach(bodies.sdp(call.audio.port, bodies.formats(response.body)))
        update.sub_body(" 1 IN IP4", " 2 IN IP4")
        update.body += ("a=curr:qos local sendrecv\r\na=curr:qos remote sendrecv\r\n"
                        "a=des:qos mandatory local sendrecv\r\na=des:qos mandatory remote sendrecv\r\n")
        self.change(update)
        await call.flow.request(update)

    def change(self, update):
        """Changes the confirming offer."""


class Renarrowing(Narrowing):
    def edit(self, m):
        if m.kind == "UPDATE":
            self.change(m)


def timer(m, expires):
    m["Supported"], m["Session-Expires"] = "timer", expires


@broken("TS 24.229 6.1.3", **CALLBACK, check="sdp.direction")
def answer_is_inactive(m):
    m.sub_body("sendrecv", "inactive")


@broken("RFC 3264 5.1, 7", **CALL, check="sdp.direction")
def sends_audio_on_inactive_stream(m):
    m.sub_body("sendrecv", "inactive")


@broken("RFC 3264 6", **CALLBACK, check="sdp.answer")
def answer_changes_timing(m):
    m.sub_body("t=0 0", "t=3900000000 0")


@broken("TS 24.229 6.1.3", **CALLBACK, check="sdp.answer")
def answer_in_other_ip_version(m):
    m.sub_body("c=IN IP4 127.0.0.1", "c=IN IP6 ::1")


@broken("TS 24.229 6.1.1", **CALLBACK, check="sdp.dtmf")
def answer_with_events_at_other_rate(m):
    m.sub_body("telephone-event/16000", "telephone-event/8000")


@broken("RFC 4867 8.3.1", **CALLBACK, check="sdp.answer")
def answer_turns_octet_aligned(m):
    m.sub_body("max-red=0", "max-red=0;octet-align=1")


@broken("RFC 3264 5", **CALL, check="sdp.grammar")
def version_beyond_63_bits(m):
    m.sub_body(" 1 IN IP4", f" {2**64 - 1} IN IP4")


@broken("RFC 4566 6, RFC 3264 5.1", **CALL, check="sdp.grammar")
def dynamic_type_without_rtpmap(m):
    m.sub_body("a=rtpmap:102 [^\n]*\n", "")


@broken("RFC 3264 5.1", **CALL, check="sdp.grammar")
def one_payload_type_for_two_codecs(m):
    m.sub_body("a=ptime", "a=rtpmap:102 EVS/16000\r\na=ptime")


@broken("RFC 3264 5.1", **CALL, check="sdp.grammar")
def ptime_of_zero(m):
    m.sub_body("a=ptime:20", "a=ptime:0")


@broken("TS 24.229 6.1.1", "retry.488-offer", "sdp.dtmf", on="INVITE sos")
def events_at_other_rate_after_488(m):
    if "AMR-WB" not in m.part("sdp").body:
        m.sub_body("telephone-event/8000", "telephone-event/16000")


@broken("RFC 3264 8", "call.several-codecs", "sdp.modification")
class new_offer_with_new_session_id(Renarrowing):
    def change(self, m):
        m.sub_body(r"o=- \d+ 2", "o=- 7 1")


@broken("RFC 3264 8", "call.several-codecs", "sdp.modification")
class new_offer_lowers_its_version(Renarrowing):
    def change(self, m):
        m.sub_body(" 2 IN IP4", " 0 IN IP4")


@broken("RFC 3264 8", "call.several-codecs", "sdp.modification")
class new_offer_skips_versions(Renarrowing):
    def change(self, m):
        m.sub_body(" 2 IN IP4", " 9 IN IP4")


@broken("RFC 3264 8.3.2", "call.several-codecs", "sdp.modification")
class new_offer_remaps_payload_type(Renarrowing):
    def change(self, m):
        m.sub_body(r"(?<=[ :])104(?= )", "102")


@broken("RFC 3264 8", "call.several-codecs", "sdp.modification")
class new_offer_drops_media_line(Narrowing):
    def edit(self, m):
        if m.kind == "INVITE sos":
            m.part("sdp").body += "m=video 40002 RTP/AVP 113\r\nb=AS:300\r\na=rtpmap:113 H264/90000\r\n"
        if m.kind in ("REGISTER sos", "INVITE sos"):
            m["Contact"] += ";video"


@broken("TS 24.229 6.1.1", "call.several-codecs", "sdp.dtmf")
class new_offer_with_events_at_other_rate(Renarrowing):
    def change(self, m):
        m.sub_body("telephone-event/16000", "telephone-event/8000")


@broken("RFC 3311 5.1", "call.several-codecs", "sip.mandatory")
class new_offer_without_contact(Renarrowing):
    def change(self, m):
        del m["Contact"]


@broken("RFC 3261 13.2.1, TS 24.229 6.1.1", "call.registered", "invite.offer")
class ack_with_new_offer:
    def edit(self, m):
        if m.kind == "ACK 2xx":
            m.attach(bodies.sdp(self.calls[-1].audio.port, {"PCMU/8000": 0}))
            m.sub_body(" 1 IN IP4", " 2 IN IP4")


@broken("RFC 3312 5.1.1", "call.registered", "sdp.preconditions")
class current_status_without_desired(Preconditions):
    status = Preconditions.status[:2]


@broken("RFC 3312 5.1.1", "call.registered", "sdp.preconditions")
class no_current_local_status(Preconditions):
    status = Preconditions.status[1:]


@broken("TS 24.229 6.1.2", "call.registered", "sdp.preconditions")
class confirmation_asks_for_confirmation(Reserving):
    def change(self, m):
        m.body += "a=conf:qos remote sendrecv\r\n"


@broken("TS 24.229 6.1.2", "call.registered", "sdp.preconditions")
class confirmation_lowers_strength(Reserving):
    def change(self, m):
        m.sub_body("mandatory", "optional")


@broken("TS 24.229 6.1.2", "call.registered", "sdp.preconditions")
class confirmation_without_preconditions(Reserving):
    def change(self, m):
        m.sub_body("a=curr.*", "")


@broken("RFC 3262 4", "call.registered", "sip.prack")
class pracks_an_unreliable_response(Listening):
    def hear(self, call, response):
        if response.status == 180:
            prack = in_dialog_of(call, response).request("PRACK")
            prack["RAck"] = f"0 {response['CSeq']}"
            self.spawn(call.flow.request(prack))


@broken("RFC 4028 4", "call.registered", "sip.session-timer", on="INVITE sos")
def session_interval_below_90(m):
    timer(m, "30")


@broken("RFC 4028 5", "call.registered", "sip.session-timer", on="INVITE sos")
def min_se_below_90(m):
    timer(m, "1800")
    m["Min-SE"] = "30"


@broken("RFC 4028 7.1", "call.registered", "sip.session-timer", on="INVITE sos")
def session_interval_below_own_minimum(m):
    timer(m, "600")
    m["Min-SE"] = "1800"


@broken("RFC 4028 7.1", "call.release-by-ue", on="INVITE sos",
        missed="the clause is headed by the first request alone")
def timer_supported_only_in_invite(m):
    timer(m, "1800")


@broken("RFC 4028 9", **CALLBACK, check="sip.session-timer")
def answer_makes_caller_refresh_unasked(m):
    m["Require"], m["Session-Expires"] = "timer", "1800;refresher=uac"


@broken("RFC 4028 9", **CALLBACK, check="sip.session-timer")
def answer_names_no_refresher(m):
    timer(m, "1800")


@broken("RFC 3261 18.3", "call.release-by-ue", "sip.mandatory", transport="tcp")
class no_length_on_tcp:
    def wire(self, m, text):
        return text.replace("Content-Length: 0\r\n", "") if m.kind == "BYE" else text


@broken("RFC 3261 18.1.1", "call.registered", "sip.mandatory", on="ACK 2xx", transport="tcp")
def ack_via_says_udp_on_tcp(m):
    m.sub("Via", "TCP", "UDP")


@broken("RFC 3261 12.1.1", **CALLBACK, check="sip.response")
def answer_with_two_contacts(m):
    m.add("Contact", m["Contact"].replace("sip:", "sip:other"))


@broken("RFC 3261 7.3.1", **CALLBACK, check="sip.mandatory")
def answer_with_two_to_fields(m):
    m.add("To", m["To"] + "x")


@broken("RFC 3261 8.2.6.2", "call.release-by-psap", "sip.response", on="200 BYE")
def response_changes_lower_vias(m):
    top, *rest = m.values("Via")
    m["Via"] = ", ".join([top, *(via + ";received=127.0.0.9" for via in rest)])


@broken("RFC 3261 13.2.1", "callback.answered", "sdp.answer")
class answer_differs_from_that_in_ringing:
    def edit(self, m):
        if m.kind == "180 INVITE":
            m.attach(bodies.sdp(self.calls[-1].audio.port, {"PCMU/8000": 0}))


@broken("RFC 3261 13.3.1.4", "callback.lost-messages", "sip.repeat")
class repeats_answer_with_new_version:
    async def on_request(self, flow, request):
        back, sent = request.back, []

        def retag(data):
            if data.startswith(b"SIP/2.0 200") and request.method == "INVITE":
                sent.append(data)
                data = data.replace(b" 1 IN IP4", b" %d IN IP4" % len(sent))
            back(data)

        request.back = retag
        await super().on_request(flow, request)


@broken("RFC 3261 13.2.2.4", "call.several-codecs", "sip.ack")
class reinvite_never_acknowledged(Renarrowing):
    def change(self, m):
        m.method, m["CSeq"] = "INVITE", f"{m.number} INVITE"


@broken("RFC 3264 7", "call.audio",
        missed="RTP in another format is dropped, and not judged")
class changes_to_unanswered_codec:
    packets = 0

    def rtp(self, packet):
        self.packets += 1
        return packet if self.packets < 15 else packet[:1] + b"\x08" + packet[2:12] + b"\xd5" * 160


@broken("RFC 3264 7, RFC 4867 4.3", "call.audio",
        missed="the frames within a packet are not read")
class sends_octet_aligned_unasked:
    def rtp(self, packet):
        return packet[:12] + b"\xf0\x44" + bytes(60)


@broken("RFC 3261 13.2.2.4", "call.registered", "sip.ack")
class ack_with_other_credentials:
    def edit(self, m):
        if m.kind in ("INVITE sos", "ACK 2xx"):
            m["Proxy-Authorization"] = f'Digest username="u",realm="r",nonce="{m.method}",uri="sip:r",response=""'


@broken("RFC 3264 8", "callback.answered", "sdp.modification")
class offer_in_callback_keeps_version_of_answer:
    async def on_request(self, flow, request):
        await super().on_request(flow, request)
        if request.method == "ACK":
            call = self.calls[-1]
            update = call.request("UPDATE")
            update["Contact"] = call.contact
            update.attach(bodies.sdp(call.audio.port, {"AMR-WB/16000": 98}))
            await flow.request(update)


@broken("RFC 3261 17", "callback.answered", "sip.response")
class responds_to_an_ack:
    async def on_request(self, flow, request):
        await super().on_request(flow, request)
        if request.method == "ACK":
            self.calls[-1].respond(request, 200, "OK")


@doubtful("RFC 3261 12.2.1.1, 8.1.2", "call.release-by-ue", "sip.route")
class bye_to_the_other_pcscf:
    def edit(self, m):
        if m.kind == "BYE":
            self.calls[-1].flow.pcscf = self.pcscfs[1]


@broken("RFC 3261 18.3", "call.registered", "sip.mandatory", transport="tcp")
class never_gives_length_on_tcp:
    def wire(self, m, text):
        return text.replace("Content-Length: 0\r\n", "")


@broken("RFC 3262 4", "call.registered", "sip.prack")
class pracks_twice(Reserving):
    async def confirm(self, call, response):
        call.number += 1
        prack = in_dialog_of(call, response).request("PRACK", number=call.number)
        prack["RAck"] = f"{response['RSeq']} {response['CSeq']}"
        await call.flow.request(prack)
        await super().confirm(call, response)
