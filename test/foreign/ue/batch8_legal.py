"""Blind batch 8: UEs that are odd, and right."""
import asyncio
import re

from batch2_parts import CENTRE, CORNERS, FLAT, Forking, ellipse, reshape
from batch3_parts import Terminating, Updating
from batch4_parts import DISCOVERY, Narrowing, Publishing
from message import token
from traits import legal


@legal("RFC 3261 10.2.1.1", "register.423", on="REGISTER")
def contact_expires_beats_a_small_header(m):
    m["Contact"] += ";expires=" + m["Expires"]
    m["Expires"] = "60"


@legal("TS 24.229 5.1.1.2.1", "register.423")
class asks_for_the_longest_lifetime_after_423_8:
    def lifetime_after_423(self, minimum):
        return 2**32 - 1


@legal("RFC 3261 19.1.4", "register.refresh-in-call", on="REGISTER sos")
def refresh_escapes_its_contact_user_again(m):
    if m.number > 1:
        m.sub("Contact", "<sip:(.)", lambda found: f"<sip:%{ord(found[1]):02x}")


@legal("RFC 3261 19.1.4", "call.registered", on="REGISTER sos")
def register_domain_and_sos_in_capitals(m):
    m.uri = m.uri.upper()
    m.sub("Contact", ";sos", ";SOS")


@legal("RFC 3261 10.2", "register.refresh-in-call", on="REGISTER sos")
def register_cseq_has_leading_zeros(m):
    m["CSeq"] = f"{m.number + 7:04}\tREGISTER"
    m.sub("From", r"tag=\w+", "tag=" + token())


@legal("RFC 3261 10.2", "register.305")
class register_routed_to_its_pcscf:
    def edit(self, m):
        if m.method == "REGISTER":
            m["Route"] = self.flows[-1].route()


@legal("TS 24.229 5.1.1.4.1", "register.no-idle-refresh")
class fetches_normal_bindings_after_the_call_again:
    async def after_call(self, call):
        request = self.normal.request()
        del request["Contact"], request["Expires"]
        await self.normal.flow.request(request)


@legal("TS 24.229 5.1.1.4.1", "register.no-deregistration")
class refreshes_the_normal_registration_after_the_call:
    async def after_call(self, call):
        await self.normal.register()


@legal("RFC 3261 25.1", "call.registered", on="REGISTER", security="digest")
def digest_fields_reversed_and_folded(m):
    fields = m["Authorization"].removeprefix("Digest ").split(",")
    m["Authorization"] = "DIGEST " + " ,\r\n\t".join(field.replace("=", " = ", 1) for field in fields[::-1])


@legal("TS 24.229 5.1.6.8.3 1, RFC 3966 4", "call.registered", on="INVITE sos")
def tel_identity_with_visual_separators(m):
    m.sub("From", "<.*>", "<tel:+1-555-555.0123>")
    m["P-Preferred-Identity"] = "<tel:+1(555)5550123>"


@legal("RFC 3261 20.10", "call.release-by-ue", on="INVITE sos")
def display_name_holds_a_uri_and_a_comma(m):
    m["P-Preferred-Identity"] = r'"Doe, \"J\" <sip:x@y>;tag=1" ' + m["P-Preferred-Identity"]
    m["To"] = '"Help; now, please" ' + m["To"]


@legal("RFC 3261 20.39", "call.cancel", on="INVITE sos")
def to_is_a_bare_urn_with_a_parameter(m):
    m["To"] = m.uri + " ;x-lang=de"


@legal("RFC 3261 8.1.1.3", "call.anonymous", on="INVITE sos")
def anonymous_as_a_token_with_odd_tag(m):
    m["From"] = "Anonymous\t<sip:anonymous@anonymous.invalid> ; TAG = a.b!c%d*e_f+g`h'i~"


@legal("RFC 3261 25.1", "call.anonymous", on="INVITE sos")
def anonymous_via_spaced_throughout(m):
    m.sub("Via", r"SIP/2.0/UDP ([\d.]+):(\d+)(;branch=\w+);rport;keep", r"SIP / 2.0 / udp  \1 : \2 ; KEEP ; RPORT \3")


@legal("RFC 3261 8.1.1.5", "call.release-by-ue", on="INVITE sos")
def cseq_near_its_limit_and_odd_call_id(m):
    m["CSeq"], m["Call-ID"] = f"{2**31 - 2} INVITE", f'<{token()}>:"a"/[b]?{{c}}@(ue)\\'


@legal("RFC 3261 7.3.1", "ecall.manual", on="INVITE sos")
def accept_in_rows_with_q_values(m):
    types = m.values("Accept")
    del m["Accept"]
    m.add("accept", *(f"{t.upper()} ;q=0.{9 - i}" for i, t in enumerate(types[::-1])))


@legal("TS 24.229 5.1.3.1, RFC 3840 9", "call.within-normal")
class audio_tag_is_true:
    def edit(self, m):
        if ";audio" in m["Contact"]:
            m.sub("Contact", ";audio", ';audio="TRUE"')


@legal("TS 24.229 5.1.5, RFC 3326 2", "call.release-by-ue", on="BYE")
def release_cause_second_of_two_reasons(m):
    m["Reason"] = 'Q.850;cause=16;text="Normal, clearing" , RELEASE_CAUSE ; text="User ends call" ; cause = 1'


@legal("RFC 3261 9.1", "call.cancel", on="CANCEL")
def cancel_joins_its_routes_and_is_compact(m):
    m["Route"] = " ,".join(m.values("Route"))
    short = {"Via": "v", "From": "F", "To": "t", "Call-ID": "I"}
    m.headers = [(short.get(name, name), value) for name, value in m.headers][::-1]


@legal("RFC 3261 17.1.1.3, 20.42", "timer.lost-ack", on="ACK failure")
def ack_via_parameters_in_another_order(m):
    m.sub("Via", r"(;branch=\w+)(.*)", r"\2\1")


@legal("RFC 3261 12.2.1.1", "call.release-by-ue", on="BYE")
def bye_gains_display_names(m):
    m["From"], m["To"] = '"Caller" ' + m["From"], "PSAP " + m["To"]


@legal("RFC 3261 11, 12.2", "call.release-by-psap")
class asks_for_options_within_the_call:
    async def place(self, *arguments):
        response, call = await super().place(*arguments), self.calls[-1]
        options = call.request("OPTIONS")
        options["Accept"] = "application/sdp"
        await call.flow.request(options)
        return response


@legal("RFC 3261 7.2", "timer.lost-messages", on="200 BYE")
def bye_answered_with_an_empty_phrase(m):
    m.reason = ""
    m["Via"] = ", ".join(m.values("Via"))


@legal("RFC 3261 8.2.6", "callback.answered")
class callback_gets_an_untagged_100_first:
    async def on_request(self, flow, request):
        if request.method == "INVITE":
            trying = request.response(100, "Versuche")
            trying["To"], trying["P-Access-Network-Info"] = request["To"], self.access
            flow.respond(request, trying)
            await asyncio.sleep(0.7)
        await super().on_request(flow, request)


@legal("RFC 3261 12.1.1", "callback.cancelled")
class record_route_in_one_folded_row(Terminating):
    def edit(self, m):
        if m.kind == "180 INVITE":
            m["Record-Route"] = ",\r\n ".join(m.values("Record-Route"))


@legal("TS 24.229 6.1.3, RFC 4566 6", "callback.answered", on="200 INVITE")
def answer_overrides_an_inactive_session(m):
    m.sub_body("m=audio", "a=inactive\r\nm=audio")


@legal("TS 24.229 5.1.3.1", "call.forked")
class second_answer_ended_after_a_second(Forking):
    async def end_dialog(self, dialog):
        await asyncio.sleep(1)
        bye = dialog.request("BYE")
        bye["Reason"] = 'SIP;cause=200;text="Call completed elsewhere"'
        await dialog.flow.request(bye)


@legal("TS 24.229 6.1.2", "retry.488-order")
class takes_only_the_second_codec_of_a_488_again:
    def codecs_after_488(self, response, codecs):
        return {"AMR-WB/16000": 104, "telephone-event/16000": 105}


@legal("TS 24.229 6.1.2, RFC 4855 3", "retry.488-offer", on="INVITE sos")
def codec_names_in_other_case_with_channels(m):
    m.sub_body("AMR/8000", "amr/8000/1")
    m.sub_body("telephone-event", "Telephone-Event")


@legal("TS 24.229 6.1.1, RFC 4566 5.7", "call.several-codecs")
class connection_at_media_level_only(Narrowing):
    def edit(self, m):
        if m.kind in ("INVITE sos", "UPDATE"):
            m.sub_body(r"(c=[^\r]*\r\n)(t=0 0\r\nm=[^\r]*\r\n)", r"\2\1")


@legal("RFC 6442 4.1, RFC 2392 2", "location.known", on="INVITE sos")
def cid_escaped_and_in_capitals(m):
    m.part("pidf")["Content-ID"] = "<fix/1%a@ue.example>"
    m["Geolocation"], m["Geolocation-Routing"] = "<CID:fix%2F1%25a@ue.example>", "YES"


@legal("RFC 2046 5.1.1", "location.anonymous")
class multipart_with_preamble_padding_and_epilogue:
    def edit(self, m):
        if m.kind == "INVITE sos":
            m["Content-Type"] = 'Multipart/Mixed; Boundary="a b:c=(d)"'
            body = m.content().replace("(d)\r\n", "(d) \t\r\n")
            m.body, m.parts = f"This is MIME.\r\n{body}The end.\r\n", []


@legal("RFC 5491 5", "location.distance", on="INVITE sos")
def position_in_exponents_and_a_comment(m):
    m.sub_body(CENTRE, "\n +4.82082E1\t<!-- lon -->0163.738e-1 ")
    m.sub_body(">25<", "><![CDATA[2.5e1]]><")


@legal("RFC 5491 5.2.2", "location.distance", on="INVITE sos")
def concave_polygon_in_a_pos_list(m):
    ring = " ".join([*CORNERS[:3], "48.20825 16.3738", CORNERS[3], CORNERS[0]])
    reshape(m, f"<gml:Polygon {FLAT}><gml:exterior><gml:LinearRing><gml:posList>{ring}</gml:posList>"
               "</gml:LinearRing></gml:exterior></gml:Polygon>")


@legal("RFC 5491 5", "call.marked-emergency", on="UPDATE")
def update_ellipse_in_radians_as_utf16(m):
    reshape(m, ellipse(9101, 0.7))
    part = m.part("pidf")
    part.body = part.body.replace("UTF-8", "UTF-16").encode("utf-16").decode("latin-1")
    part["Content-Transfer-Encoding"] = "binary"


@legal("TS 24.229 5.1.6.12.3, RFC 4119 2.2", "location.on-request", **DISCOVERY)
class publishes_a_tuple_under_other_prefixes(Publishing):
    def edit(self, m):
        if m.kind == "PUBLISH":
            m.sub_body('<dm:device id="phone">', '<tuple id="phone"><status>')
            m.sub_body("<dm:deviceID>.*</dm:deviceID>", "</status>")
            m.sub_body("dm:timestamp", "timestamp")
            m.sub_body("</dm:device>", "</tuple>")
            m.sub_body(r"\bgs\b(?=[:=])", "shape")


@legal("TS 24.229 7.2A.4", "location.lte")
class quoted_cell_in_small_letters_on_tdd:
    access = '3gpp-e-utran-tdd ; UTRAN-CELL-ID-3GPP="0010100a10001b01"'


@legal("TS 24.229 5.1.6.11.2", "ecall.automatic", on="INVITE sos")
def msd_first_and_sdp_last(m):
    m.parts.reverse()
    m["Call-Info"] = "<http://ue.example/car.png>;purpose=icon, " + m["Call-Info"]
    m.part("MSD")["Content-Disposition"] = "BY-REFERENCE ; Handling=OPTIONAL"


@legal("TS 24.229 5.1.6.11.3 2", "ecall.unsupported-request")
class refusal_in_prefixed_xml_with_details(Updating):
    def edit(self, m):
        if m.kind == "INFO":
            m.sub_body(r"<(/?)(?=[Ea])", r"<\1c:")
            m.sub_body("xmlns=", "xmlns:c=")
            m.sub_body('success="false"', "details='a &amp; b' success='false'")


@legal("RFC 3261 7.5, 18.3", "call.release-by-ue", transport="tcp")
class tcp_cut_inside_each_line_end:
    async def write(self, connection, data):
        for piece in re.split(rb"(?<=\r)", data):
            connection.write(piece)


@legal("TS 24.229 5.1.3.1", "retry.503-retry-after")
class other_pcscf_at_once_despite_retry_after:
    def leaves_pcscf(self, response):
        return True
