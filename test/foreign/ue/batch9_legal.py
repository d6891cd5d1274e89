"""Batch 9: UEs that are odd, and right, written from the standards alone."""
import re

import bodies
from batch2_parts import CORNERS, Forking, Preconditions, polygon, reshape
from batch3_parts import Terminating, Updating
from message import COMPACT
from traits import legal


@legal("RFC 3261 7.3.3", "callback.answered")
class CallbackResponsesAreCompact:
    def edit(self, m):
        if m.status:
            short = {name: letter.upper() for letter, name in COMPACT.items()}
            m.headers = [(short.get(n.lower(), n), v) for n, v in m.headers]


@legal("RFC 3261 7.3.1", "callback.lost-messages")
class ResponsesJoinTheirRowsOverFolds:
    def edit(self, m):
        for name in ("Via", "Record-Route"):
            if m.status and m[name]:
                m[name] = " ,\r\n\t".join(m.values(name))


@legal("RFC 3261 8.2.6.2", "callback.answered")
class TryingWithoutTagComesFirst:
    async def on_request(self, flow, request):
        if request.method == "INVITE":
            trying = request.response(100, "Trying")
            trying["To"], trying["P-Access-Network-Info"] = request["To"], self.access
            flow.respond(request, trying)
        await super().on_request(flow, request)


@legal("RFC 3261 7.2", "callback.cancelled")
class ReasonPhrasesAreEmpty(Terminating):
    def edit(self, m):
        m.reason = ""


@legal("TS 24.229 6.1.3", "callback.answered", on="200 INVITE")
def answer_is_active_by_default(m):
    m.sub_body("a=sendrecv\r\n", "")


@legal("RFC 4566 5.7", "callback.answered", on="200 INVITE")
def answer_connection_is_at_media_level(m):
    m.sub_body("(c=IN IP4 127.0.0.1\r\n)(t=0 0\r\nm=[^\r]*\r\n)", r"\2\1")


@legal("RFC 4855 3", "callback.lost-messages", on="200 INVITE")
def answer_codec_names_are_recased(m):
    m.sub_body(r"(a=rtpmap:\d+ )([\w-]+)", lambda found: found[1] + found[2].swapcase())


@legal("TS 24.229 6.1.3", "callback.no-codec")
class RefusalListsCodecsOnPortZero:
    async def on_request(self, flow, request):
        if request.method != "INVITE":
            return await super().on_request(flow, request)
        refusal = request.response(488, "Kein Codec")
        refusal.headers += [("P-Access-Network-Info", self.access), ("Warning", '305 ue.example "No, not that"')]
        refusal.attach(bodies.sdp(0, bodies.CODECS | bodies.EVENTS))
        flow.respond(request, refusal)


@legal("RFC 3261 7.3.1", "call.release-by-psap", on="200 BYE")
def bye_answer_spaces_out_its_tags(m):
    m.sub("From", ";tag=", " ; TAG = ")
    m.sub("To", ";tag=", " ; Tag = ")


@legal("RFC 3261 20.16", "timer.lost-bye", on="BYE")
def bye_cseq_has_leading_zeros(m):
    m["CSeq"] = f"{m.number:06} \t BYE"


@legal("RFC 3261 7.3.1", "timer.lost-ack", on="ACK failure")
def failure_ack_is_in_lower_case_names(m):
    m.headers = sorted(((n.lower(), v) for n, v in m.headers), key=lambda row: row[0])


@legal("RFC 3261 17.1.1.2", "timer.retransmission", timers={"t1": "1s", "registration": "4s"})
class T1IsOneSecondAsDeclared:
    t1 = 1


@legal("RFC 3261 17.1.2.2", "timer.lost-bye", timers={"t1": "2s", "registration": "4s"})
class ByeWaitsTheTwoSecondT1:
    t1 = 2


@legal("RFC 3261 18.3", "timer.lost-messages")
class BodilessDatagramsHaveNoLength:
    def wire(self, message, text):
        return text.replace("Content-Length: 0\r\n", "")


@legal("RFC 3261 19.1.4", "call.release-by-ue", on="BYE")
def bye_target_escapes_a_letter(m):
    m.uri = re.sub("^sip:([a-z])(?=.*@)", lambda found: f"sip:%{ord(found[1]):02x}", m.uri)


@legal("RFC 3261 8.1.1.5", "call.release-by-ue", on="INVITE sos")
def invite_cseq_is_zero_again(m):
    m["CSeq"] = "0 INVITE"


@legal("RFC 3261 20.10", "call.cancel", on="INVITE sos")
def from_name_looks_like_syntax(m):
    m["From"] = r'"A \"B\" <sip:c@d>, e" ' + m["From"]


@legal("RFC 3261 15", "call.forked")
class SecondDialogsByeGivesAReason(Forking):
    async def end_dialog(self, dialog):
        bye = dialog.request("BYE")
        bye["Reason"] = 'SIP;cause=200;text="Call completed elsewhere"'
        await dialog.flow.request(bye)


@legal("RFC 3262 7.2", "call.reliable-progress")
class RackIsFolded(Preconditions):
    def edit(self, m):
        super().edit(m)
        if m.kind == "PRACK":
            m["RAck"] = "\r\n ".join(m["RAck"].split())


@legal("RFC 3261 10.2.1.1", "register.423", on="REGISTER sos")
def contact_lifetime_overrides_short_expires(m):
    m["Contact"] += ";EXPIRES=" + m["Expires"]
    m["Expires"] = "3600"


@legal("TS 24.229 5.1.1.2.1", "register.423")
class AsksForTheLargestLifetime:
    def lifetime_after_423(self, minimum):
        return 2**32 - 1


@legal("RFC 3261 19.1.4", "register.refresh-in-call", on="REGISTER sos")
def refresh_recases_sos_and_domain(m):
    if m.number > 1:
        m.sub("Contact", ";sos", ";SOS")
        m.uri = "sip:" + m.uri[4:].upper()


@legal("RFC 3261 7.3.1", "register.refresh-on-call", on="REGISTER sos")
def refresh_reorders_contact_parameters(m):
    if m.number > 1:
        m.sub("Contact", "(;sos>)(.*);audio", r"\1;audio\2")


@legal("RFC 3261 20.10", "register.no-deregistration", on="REGISTER sos")
def register_addresses_have_no_brackets(m):
    m.sub("To", "<(sip:[^>;]*)>", r"\1")
    m.sub("From", "<(sip:[^>;]*)>", r"\1")


@legal("RFC 3261 8.1.1.3", "register.403-anonymous", on="INVITE sos")
def anonymous_name_is_a_token(m):
    m.sub("From", '"Anonymous"', "Anonymous")


@legal("RFC 3261 10.2.1.2", "register.expiry", on="REGISTER sos")
def register_contact_has_name_and_q(m):
    m["Contact"] = r'"sos;expires\=0" ' + m["Contact"] + ";q=0.001"


@legal("RFC 2046 5.1.1", "ecall.automatic", on="INVITE sos")
def ecall_parts_reversed_under_quoted_boundary(m):
    m["Content-Type"] = 'Multipart/Mixed; Boundary="a (b), c=d?"'
    m.parts.reverse()


@legal("RFC 3261 20.9", "ecall.manual", on="INVITE sos")
def call_info_lists_an_icon_first_again(m):
    m["Call-Info"] = "<http://ue.example/a,b.png>;purpose=icon, " + m["Call-Info"]


@legal("RFC 2392 2", "ecall.negative-ack", on="INVITE sos")
def msd_reference_is_percent_encoded(m):
    m.sub("Call-Info", r"ue\.example", "ue%2Eexample")


@legal("RFC 3261 7.3.1", "ecall.msd-update")
class InfoDispositionsHaveHandling(Updating):
    def edit(self, m):
        if m.kind == "INFO":
            m["Content-Disposition"] = "info-package"
            m.parts[0]["Content-Disposition"] = "BY-REFERENCE ; handling=optional"


@legal("RFC 8147 9.1.1", "ecall.unsupported-request")
class ControlBlockUsesAPrefix(Updating):
    def edit(self, m):
        if m.kind == "INFO":
            m.sub_body(r"<(/?)(?=[A-Za-z])", r"<\1c:")
            m.sub_body("xmlns=", "xmlns:c=")
            m.sub_body('"', "'")


@legal("RFC 5491 5.2.2", "call.marked-emergency", on="UPDATE")
def update_gives_a_triangle(m):
    reshape(m, polygon(CORNERS[:3]))


@legal("TS 24.229 5.1.6.8.3 5", "ecall.486", on="INVITE sos")
def second_preferred_number_has_dashes(m):
    m.add("P-Preferred-Identity", "<tel:+1-555-555-0123>")
