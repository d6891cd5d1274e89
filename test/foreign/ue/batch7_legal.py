"""Blind batch 7: UEs that are odd, and right, written from the standards' text alone."""
import asyncio
import re

import bodies
from batch2_parts import CENTRE, FLAT, METRES, SOLID, Forking, Preconditions, ellipse, reshape
from batch3_parts import Terminating, Updating
from batch4_parts import DISCOVERY, Narrowing, Publishing
from message import COMPACT, Entity, token
from registration import DOMAIN
from traits import legal


@legal("RFC 3261 7.3.1", "callback.answered")
class every_colon_has_tabs_around_it:
    def wire(self, m, text):
        head, gap, body = text.partition("\r\n\r\n")
        return re.sub(r"(\r\n[\w-]+): ", r"\1\t:\t ", head) + gap + body


@legal("RFC 3261 7.3.1", "call.cancel")
class every_value_starts_on_a_new_line:
    def wire(self, m, text):
        head, gap, body = text.partition("\r\n\r\n")
        return re.sub(r"(\r\n[\w-]+): ", r"\1 :\r\n\t", head) + gap + body


@legal("RFC 3261 7.3.3", "ecall.msd-update")
class compact_names_are_in_capitals(Updating):
    def wire(self, m, text):
        head, gap, body = text.partition("\r\n\r\n")
        for short, long in COMPACT.items():
            head = re.sub(f"(?i)\r\n{long}:", f"\r\n{short.upper()}:", head)
        return head + gap + body


@legal("RFC 3261 25.1", "call.release-by-ue")
class via_has_spaces_everywhere:
    def wire(self, m, text):
        return re.sub(r"Via: SIP/2.0/UDP ([\d.]+):(\d+);branch=", r"Via: SIP / 2.0 / UDP  \1 : \2 ; branch = ", text)


@legal("RFC 3261 8.1.1.5", "call.release-by-ue", on="INVITE")
def cseq_crosses_two_to_the_31_in_dialog(m):
    m["CSeq"] = f"{2**31 - 2} INVITE"


@legal("RFC 3261 25.1", "call.cancel", on="CANCEL")
def cancel_numbers_have_leading_zeros(m):
    m["Max-Forwards"] = "070"
    m["Reason"] = 'RELEASE_CAUSE ; text="gave up; cause=9, sorry" ; cause = 1'


@legal("RFC 3261 25.1", "call.release-by-psap", on="INVITE sos")
def display_name_looks_like_an_address_again(m):
    m["From"] = r'"Al \"<sip:x@y>;tag=1\", Jr" ' + m["From"]


@legal("RFC 3261 25.1", "call.release-by-ue")
class call_id_uses_every_word_character_again:
    def edit(self, m):
        if m.kind == "INVITE sos":
            m["Call-ID"] = self.calls[-1].call_id = token() + "(<:>)\\/[?]{}@`'~%*"


@legal("RFC 3261 19.1.4", "register.refresh-in-call", on="REGISTER sos")
def register_domain_is_in_capitals(m):
    m.uri = f"sip:{DOMAIN.upper()}"


@legal("RFC 3261 19.1.4", "call.registered", on="REGISTER sos")
def sos_parameter_is_in_capitals(m):
    m.sub("Contact", ";sos", ";SOS")


@legal("RFC 3261 10.2.1.1", "register.423", on="REGISTER sos")
def contact_expires_wins_over_the_field(m):
    m["Contact"] += ";expires=" + m["Expires"]
    m["Expires"] = "600000"


@legal("TS 24.229 5.1.1.2.1", "register.423")
class asks_for_the_longest_lifetime_after_423_again:
    def lifetime_after_423(self, minimum):
        return 2**32 - 1


@legal("RFC 3261 10.2", "register.refresh-in-call")
class register_has_a_preloaded_route:
    def edit(self, m):
        if m.method == "REGISTER":
            m["Route"] = self.flows[-1].route()
            m["Contact"] += ";q=0.5"


@legal("RFC 3261 10.2.3", "register.no-deregistration")
class fetches_normal_bindings_after_the_call:
    async def after_call(self, call):
        request = self.normal.request()
        del request["Contact"], request["Expires"]
        await self.normal.flow.request(request)


@legal("TS 24.229 5.1.1.5.4", "call.registered", on="REGISTER", security="digest")
def digest_fields_are_reversed(m):
    m["Authorization"] = "DIGEST " + " ,\t".join(m["Authorization"][7:].split(",")[::-1])


@legal("TS 24.229 5.1.6.8.3 1", "call.registered", on="INVITE sos")
def tel_identity_has_separators(m):
    m.sub("From", "<[^>]*>", "<tel:+1-555-555-0123>")
    m["P-Preferred-Identity"] = "<tel:+1(555)555.0123>"


@legal("TS 24.229 5.1.6.8.3 3", "call.cancel", on="INVITE sos")
def to_urn_has_no_brackets(m):
    m["To"] = m.uri


@legal("TS 24.229 5.1.6.8.2 1", "call.anonymous", on="INVITE sos")
def anonymous_name_is_a_bare_token(m):
    m.sub("From", '"Anonymous" ', "Anonymous ")
    m["Priority"] = "emergency"


@legal("TS 24.229 5.1.3.1", "ecall.automatic", on="INVITE sos")
def accept_is_split_with_qualities(m):
    types = m.values("Accept")
    del m["Accept"]
    m.add("Accept", *(each.upper() + " ;q=0.001" for each in types[::-1]))


@legal("TS 24.229 5.1.5", "call.release-by-ue", on="BYE")
def bye_gives_a_q850_reason_first(m):
    m["Reason"] = 'Q.850;cause=16;text="a, b", ' + m["Reason"]


@legal("TS 24.229 7.2A.4.3", "location.lte", on="INVITE sos")
def cell_is_quoted_after_an_extension(m):
    m.sub("P-Access-Network-Info", ";utran-cell-id-3gpp=(.*)", r' ; UTRAN-CELL-ID-3GPP = "\1"')


@legal("TS 24.229 5.1.2A.1.1", "call.release-by-ue")
class changes_cell_with_every_message:
    def edit(self, m):
        if m.kind.startswith("ACK"):
            del m["P-Access-Network-Info"]
        elif m.kind == "BYE":
            m["P-Access-Network-Info"] = "3GPP-E-UTRAN-TDD;utran-cell-id-3gpp=00101FFF0ABCDEF1"


@legal("RFC 2392 2", "location.known", on="INVITE sos")
def cid_is_percent_encoded(m):
    m.part("pidf")["Content-ID"] = "<fix%1/a@ue.example>"
    m["Geolocation"] = "<CID:fix%251%2Fa@ue.example>"


@legal("RFC 2046 5.1.1", "location.known")
class multipart_has_preamble_padding_and_epilogue:
    def edit(self, m):
        if m.kind == "INVITE sos":
            parts = "".join(f"--a b:c \t\r\n{p.head()}\r\n{p.body}\r\n" for p in m.parts[::-1])
            m["Content-Type"], m.parts = 'Multipart/Mixed; boundary="a b:c"', []
            m.body = f"preamble\r\n{parts}--a b:c--\r\nepilogue"


@legal("RFC 6442 4.1", "call.marked-emergency", on="UPDATE")
def location_is_the_whole_update_body(m):
    part, m.parts = m.part("pidf"), []
    del m["Content-Type"]
    m.headers += part.headers
    m.body = part.body


@legal("RFC 5491 5", "location.distance", on="INVITE sos")
def coordinates_have_exponents(m):
    m.sub_body(CENTRE, "\n +4.82082E1\t0163738e-4 ")
    m.sub_body(">25<", ">2.5e+1<")


@legal("RFC 4119 2.2", "location.distance", on="INVITE sos")
def position_is_cdata_with_a_comment(m):
    m.sub_body(CENTRE, "<![CDATA[48.2082]]><!-- 0 0 -->&#32;16.3738")


@legal("RFC 5491 5.2.5", "location.distance", on="INVITE sos")
def arc_band_starts_at_the_caller(m):
    degrees = 'uom="urn:ogc:def:uom:EPSG::9102"'
    reshape(m, f"<gs:ArcBand {FLAT}><gml:pos>{CENTRE}</gml:pos><gs:innerRadius {METRES}>0</gs:innerRadius>"
               f"<gs:outerRadius {METRES}>40</gs:outerRadius><gs:startAngle {degrees}>350</gs:startAngle>"
               f"<gs:openingAngle {degrees}>120</gs:openingAngle></gs:ArcBand>")


@legal("RFC 5491 5.2.6", "location.anonymous", on="INVITE sos")
def sphere_is_below_the_ellipsoid(m):
    reshape(m, f"<gs:Sphere {SOLID}><gml:pos>{CENTRE} -12.5</gml:pos><gs:radius {METRES}>25</gs:radius></gs:Sphere>")


@legal("RFC 4119 2.2", "location.known", on="INVITE sos")
def pidf_is_in_utf_16(m):
    part = m.part("pidf")
    part["Content-Type"] += ";charset=UTF-16"
    part["Content-Transfer-Encoding"] = "binary"
    part.body = part.body.replace("UTF-8", "UTF-16").encode("utf-16").decode("latin-1")


@legal("RFC 5491 5", "location.on-request", **DISCOVERY)
class publishes_an_ellipse_in_radians(Publishing):
    def edit(self, m):
        if m.kind == "PUBLISH":
            reshape(m, ellipse(9101, 1.5))
            m.headers = [("o" if name == "Event" else name, value) for name, value in m.headers]


@legal("RFC 8147 6", "ecall.manual", on="INVITE sos")
def ecall_also_lists_its_capabilities(m):
    part = Entity([("Content-Type", "application/EmergencyCallData.Control+xml"), ("Content-ID", "<c@ue.example>"),
                   ("Content-Disposition", "By-Reference; handling=optional")],
                  '<EmergencyCallData.Control xmlns="urn:ietf:params:xml:ns:EmergencyCallData:control"><capabilities>'
                  '<request action="send-data" supported-values="eCall.MSD"/></capabilities>'
                  "</EmergencyCallData.Control>")
    m.parts.insert(0, part)
    m["Call-Info"] = f"{bodies.cid(part)};purpose=EmergencyCallData.Control, {m['Call-Info']}"


@legal("TS 24.229 5.1.6.11.3 2", "ecall.msd-update",
       missed="inconclusive: the case then has no new MSD to judge")
class cannot_update_and_says_so_with_a_prefix(Updating):
    def data_for(self, call, request):
        request.body = request.body.replace('datatype="eCall.MSD"', "")
        part, purpose = super().data_for(call, request)
        part.body = re.sub("<(/?)(?=[Ea])", r"<\1c:", part.body).replace("xmlns=", "xmlns:c=")
        part.body = part.body.replace('"data-unsupported"', "'unable' details='no fix'")
        return part, purpose


@legal("TS 24.229 6.1.2", "retry.488-order")
class takes_only_the_second_codec_of_a_488:
    def codecs_after_488(self, response, codecs):
        return {"AMR-WB/16000": 120, "telephone-event/16000": 121}


@legal("TS 24.229 6.1.1", "call.registered", on="INVITE sos")
def codec_names_are_in_other_case(m):
    m.sub_body("telephone-event", "TELEPHONE-EVENT")
    m.sub_body(r"a=rtpmap:[08] [^\r]*\r\n|a=sendrecv\r\n", "")


@legal("TS 24.229 6.1.2", "call.several-codecs")
class narrows_with_its_location_beside(Narrowing):
    def edit(self, m):
        if m.kind == "UPDATE":
            place = bodies.pidf()
            m.headers += [("Geolocation", bodies.cid(place)), ("Geolocation-Routing", "yes")]
            m.attach(place, Entity([("Content-Type", "application/sdp")], m.body))


@legal("TS 24.229 5.1.3.1", "call.registered")
class precondition_tags_are_in_two_rows(Preconditions):
    fields = {"k": "precondition", "SUPPORTED": "100rel"}
    status = Preconditions.status[::-1]


@legal("TS 24.229 5.1.3.1", "call.forked")
class ends_the_second_answer_after_a_pause(Forking):
    async def end_dialog(self, dialog):
        await asyncio.sleep(0.7)
        await super().end_dialog(dialog)


@legal("RFC 3261 8.2.6", "callback.cancelled")
class rings_after_an_untagged_100(Terminating):
    async def on_request(self, flow, request):
        if request.method == "INVITE":
            trying = request.response(100, "")
            trying["To"], trying["P-Access-Network-Info"] = request["To"], self.access
            flow.respond(request, trying)
        await super().on_request(flow, request)


@legal("RFC 3261 7.3.1", "callback.answered")
def response_lists_are_joined_and_reversed(m):
    if m.status:
        for name in ("Via", "Record-Route"):
            if m[name]:
                m[name] = " ,".join(m.values(name))
        m.headers.reverse()
        m.reason = "D\xc3\xa9j\xc3\xa0 vu"


@legal("RFC 3261 7.5", "call.release-by-ue", transport="tcp")
class tcp_requests_trickle_after_a_blank_line:
    async def write(self, connection, data):
        async with self.__dict__.setdefault("lock", asyncio.Lock()):
            data = b"\r\n" + data
            for at in range(0, len(data), 97):
                connection.write(data[at:at + 97])
                await asyncio.sleep(0.003)


@legal("RFC 3261 18.3", "call.marked-emergency")
class datagrams_have_no_content_length:
    def wire(self, m, text):
        return re.sub(r"Content-Length: \d+\r\n", "", text, count=1)
