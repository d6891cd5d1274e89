"""Blind batch 6: UEs that are odd and right, written from the standards alone."""
import asyncio
import re

from batch2_parts import CENTRE, CORNERS, FLAT, METRES, SOLID, Forking, polygon, reshape
from batch3_parts import Terminating, Updating
from batch4_parts import DISCOVERY, Publishing
from message import token
from registration import DOMAIN
from traits import legal

DEGREES = 'uom="urn:ogc:def:uom:EPSG::9102"'


@legal("RFC 3261 10.2.1.1", "call.registered", on="REGISTER")
def contact_expires_overrides_a_zero(m):
    m["Contact"] += ";expires=600000"
    m["Expires"] = "0"


@legal("RFC 3261 25.1", "register.423", on="REGISTER")
def register_numbers_have_leading_zeros(m):
    for name in ("Expires", "CSeq", "Max-Forwards"):
        m[name] = "00" + m[name]


@legal("RFC 3261 19.1.4", "register.refresh-in-call", on="REGISTER sos")
def refresh_escapes_its_contact_user(m):
    if m.number > 1:
        m.sub("Contact", "sip:(.)", lambda found: f"sip:%{ord(found[1]):02X}")


@legal("RFC 3261 19.1.4", "call.registered", on="REGISTER")
def register_is_in_capitals(m):
    m.uri = m.uri.upper()
    m["To"] = m["To"].replace(DOMAIN, DOMAIN.upper())
    m["Contact"] = m["Contact"].replace(";sos", ";SOS")


@legal("RFC 3840 9", "call.registered")
class audio_is_explicitly_true:
    def edit(self, m):
        if m["Contact"]:
            m.sub("Contact", ";audio", ';audio="TRUE"')


@legal("TS 24.229 5.1.1.4.1, RFC 3261 10.2.3", "register.no-idle-refresh")
class fetches_its_normal_bindings_after_the_call:
    async def after_call(self, call):
        request = self.normal.request()
        del request["Contact"]
        await self.normal.flow.request(request)


@legal("TS 24.229 5.1.1.2.1", "register.423")
class asks_for_the_longest_lifetime_after_423:
    def lifetime_after_423(self, minimum):
        return 2**32 - 1


@legal("RFC 3261 25.1, RFC 2617 3.2.2", "call.registered", on="REGISTER", security="digest")
def digest_fields_are_reversed_and_folded(m):
    fields = m["Authorization"].removeprefix("Digest ").split(",")
    m["Authorization"] = "DIGEST " + " ,\r\n\t".join(field.replace("=", " = ", 1) for field in fields[::-1])


@legal("RFC 3261 25.1", "call.release-by-ue")
class via_has_spaces_around_every_separator:
    def wire(self, m, text):
        return re.sub(r"Via: SIP/2.0/UDP ([\d.]+):(\d+);branch=", r"v\t: SIP / 2.0 / UDP \1 : \2 ; branch = ", text)


@legal("RFC 3261 20.20, 25.1", "call.release-by-ue")
class display_name_looks_like_an_address:
    def edit(self, m):
        if m.kind == "INVITE sos":
            m["From"] = r'"A \"B\", <sip:c@d.invalid>\\" ' + m["From"]


@legal("RFC 3261 12.2.1.1", "call.release-by-ue", on="BYE")
def bye_adds_display_names_again(m):
    m["To"], m["From"] = "Emergency " + m["To"], '"Me" ' + m["From"]


@legal("RFC 3261 8.1.1.5", "call.registered", on="INVITE sos")
def invite_cseq_is_zero(m):
    m["CSeq"] = "0 INVITE"


@legal("RFC 3261 8.1.1.4, 25.1", "call.release-by-ue", on="INVITE sos")
def call_id_uses_every_word_character(m):
    m["Call-ID"] += "(<:\\/[?]{}>)\"@!%*_+`'~"


@legal("RFC 3261 20.10", "call.cancel", on="INVITE sos")
def urn_in_to_has_no_brackets(m):
    m["To"] = m.uri


@legal("TS 24.229 5.1.6.8.3 1, RFC 3966 4", "call.registered", on="INVITE sos")
def identities_have_visual_separators(m):
    m.sub("From", "<[^>]*>", "<tel:+1-(555)-555.0123>")
    m["P-Preferred-Identity"] = "<tel:+1-555-555-0123>"


@legal("RFC 3261 7.3.1, 20.1", "ecall.manual", on="INVITE sos")
def accept_has_rows_weights_and_capitals(m):
    types = m.values("Accept")
    del m["Accept"]
    m.add("Accept", *(f"{each.upper().replace('/', ' / ')};q=0.5" for each in types[::-1]))


@legal("TS 24.229 5.1.5, RFC 3326 2", "call.release-by-ue", on="BYE")
def release_cause_follows_another_reason(m):
    m["Reason"] = 'Q.850;cause=16;text="normal, cause=0", RELEASE_CAUSE ; cause = 1'


@legal("TS 24.229 5.1.6.8.2 1, RFC 3261 8.1.1.3", "call.anonymous", on="INVITE sos")
def anonymous_as_the_rfc_example(m):
    m.sub("From", ".*>", "Anonymous <sip:thisis@anonymous.invalid>")


@legal("TS 24.229 5.1.2A.1.3 3", "redirect.contact-urn", on="INVITE ordinary")
def dials_a_dial_string(m):
    m.uri = f"sip:{m.uri[4:]}@{DOMAIN};user=dialstring"
    m["To"] = f"<{m.uri}>"


@legal("TS 24.229 7.2A.4.3 12", "location.lte")
class cell_id_is_quoted_with_a_long_mnc:
    access = '3gpp-e-utran-tdd ; UTRAN-CELL-ID-3GPP = "31041000a10001b01"'


@legal("TS 24.229 5.1.2A.1.1", "call.release-by-ue")
class changes_cell_and_is_silent_in_the_ack:
    def edit(self, m):
        if m.method == "ACK":
            del m["P-Access-Network-Info"]
            self.access = "3GPP-E-UTRAN-TDD;utran-cell-id-3gpp=00101FFFDFFFFFFF"


@legal("RFC 6442 4.1, RFC 2392 2", "location.known", on="INVITE sos")
def cid_is_escaped_and_has_a_parameter(m):
    m.part("pidf")["Content-ID"] = "<fix%1/a@ue.example>"
    m["Geolocation"] = "<CID:fix%251%2Fa@ue.example>;note=x"


@legal("RFC 2046 5.1.1", "location.known", on="INVITE sos")
def boundary_is_quoted_and_pidf_comes_first(m):
    m["Content-Type"] = 'Multipart/Mixed; boundary="a (b),c:d=e?"'
    m.parts.reverse()


@legal("RFC 5491 5", "location.distance", on="INVITE sos")
def coordinates_have_signs_and_exponents(m):
    m.sub_body(CENTRE, "\n\t+4.82082E1\n\t016.37380 ")
    m.sub_body(">25<", "> .25e+2 <")


@legal("RFC 5491 5.2.5", "location.distance", on="INVITE sos")
def arc_band_passes_through_north(m):
    reshape(m, f"<gs:ArcBand {FLAT}><gml:pos>{CENTRE}</gml:pos><gs:innerRadius {METRES}>0</gs:innerRadius>"
               f"<gs:outerRadius {METRES}>40</gs:outerRadius><gs:startAngle {DEGREES}>350</gs:startAngle>"
               f"<gs:openingAngle {DEGREES}>120</gs:openingAngle></gs:ArcBand>")


@legal("RFC 5491 5.2.8", "location.distance", on="INVITE sos")
def prism_lies_below_the_ellipsoid(m):
    ring = " ".join(corner + " -12.5" for corner in [*CORNERS, CORNERS[0]])
    reshape(m, f"<gs:Prism {SOLID}><gs:base><gml:Polygon><gml:exterior><gml:LinearRing><gml:posList>{ring}"
               "</gml:posList></gml:LinearRing></gml:exterior></gml:Polygon></gs:base>"
               f"<gs:height {METRES}>2.4</gs:height></gs:Prism>")


@legal("RFC 5491 5.1", "location.distance", on="INVITE sos")
def polygon_is_concave_with_a_straight_corner(m):
    reshape(m, polygon([CORNERS[0], "48.2081 16.3738", CORNERS[1], CORNERS[2], CENTRE, CORNERS[3]]))


@legal("RFC 4119 2.2, XML 2.5, 2.7, 4.1", "location.distance", on="INVITE sos")
def position_is_split_by_a_comment(m):
    m.sub_body(CENTRE, "48.20<!-- 0 0 -->82&#x20;<![CDATA[16.3738]]>")


@legal("RFC 3863 4.1, XML 4.3.3", "location.known", on="INVITE sos")
def pidf_is_utf_8_with_a_byte_order_mark(m):
    m.part("pidf").body = "\xef\xbb\xbf" + m.part("pidf").body.replace('"', "'")
    m.part("pidf")["Content-Type"] += '; charset="utf-8"'


@legal("TS 24.229 5.1.6.10, RFC 6442 4.1", "call.marked-emergency", on="UPDATE")
def update_carries_the_pidf_as_its_whole_body(m):
    part = m.parts.pop()
    del m["Content-Type"]
    m.headers, m.body = m.headers + part.headers, part.body


@legal("TS 24.229 5.1.6.8.3 7", "retry.keeps-location", on="INVITE sos")
def location_by_value_and_by_reference(m):
    m.add("Geolocation", f"<sips:{token()}@lis.{DOMAIN}>")


@legal("RFC 8147 6, RFC 3261 20.9", "ecall.automatic", on="INVITE sos")
def call_info_lists_an_icon_first(m):
    m["Call-Info"] = "<http://ue.example/car,1.png>;purpose=icon, " + m["Call-Info"].replace("purpose=", "PURPOSE = ")


@legal("TS 24.229 5.1.6.11.3 2", "ecall.unsupported-request")
class control_block_uses_a_prefix(Updating):
    def edit(self, m):
        if m.method == "INFO":
            m.sub_body("<(/?)(?=Emerg|ack|actionResult)", r"<\1c:")
            m.sub_body("xmlns=", "xmlns:c=")


@legal("TS 24.229 5.1.6.11.3 2", "ecall.msd-update",
       missed="inconclusive: the case then has no new MSD to judge")
class is_unable_to_give_a_new_msd(Updating):
    def data_for(self, call, request):
        request.body = request.body.replace('datatype="eCall.MSD"', "")
        part, purpose = super().data_for(call, request)
        part.sub_body("data-unsupported", "unable")
        return part, purpose


@legal("TS 24.229 5.1.6.12.3", "location.on-request", **DISCOVERY)
class publishes_a_tuple(Publishing):
    def edit(self, m):
        if m.method == "PUBLISH":
            m["Expires"] = "60"
            m.sub_body("<dm:device .*?>(.*</gp:geopriv>).*</dm:device>", r'<tuple id="t"><status>\1</status></tuple>')


@legal("TS 24.229 6.1.1, RFC 4566 5.7", "call.audio", on="INVITE sos")
def address_is_per_medium_and_names_are_lower_case(m):
    m.sub_body(r"(c=IN IP4 \S+\r\n)(.*?)(b=AS)", r"\2\1\3")
    m.sub_body("a=sendrecv\r\n", "")
    m.sub_body("AMR-WB/16000", "amr-wb/16000/1")


@legal("TS 24.229 6.1.1, RFC 3264 5.1", "call.registered", on="INVITE sos")
def offers_unused_video_without_bandwidth(m):
    m.part("sdp").body += "m=video 0 RTP/AVP 31\r\n"


@legal("TS 24.229 6.1.2", "retry.488-order")
class offers_only_the_second_codec_of_a_488:
    def codecs_after_488(self, response, codecs):
        return {"AMR-WB/16000": 120, "telephone-event/16000": 121}


@legal("RFC 3261 8.2.6.1, 17.2.1", "callback.answered")
class callback_gets_a_100_without_a_tag:
    async def on_request(self, flow, request):
        if request.method == "INVITE":
            trying = request.response(100, "")
            trying["To"], trying["P-Access-Network-Info"] = request["To"], self.access
            flow.respond(request, trying)
            await asyncio.sleep(0.4)
        await super().on_request(flow, request)


@legal("RFC 3261 7.3.1, 8.2.6.2", "callback.cancelled")
class responses_join_their_rows(Terminating):
    def edit(self, m):
        for name in ("Via", "Record-Route"):
            if m.status and m[name]:
                m[name] = " ,\r\n ".join(m.values(name))


@legal("RFC 3261 20.14, 21", "call.release-by-psap")
class answers_bye_in_german_with_no_length:
    def wire(self, m, text):
        if m.kind != "200 BYE":
            return text
        return text.replace("200 OK", "200 Tsch\xc3\xbcss").replace("Content-Length: 0\r\n", "")


@legal("RFC 3261 7.5, 18.3", "call.release-by-ue", transport="tcp")
class tcp_requests_come_in_slices_after_a_blank_line:
    async def write(self, connection, data):
        self.writing = getattr(self, "writing", None) or asyncio.Lock()
        async with self.writing:
            data = b"\r\n" + data
            for at in range(0, len(data), 97):
                connection.write(data[at:at + 97])
                await asyncio.sleep(0.002)


@legal("TS 24.229 5.1.3.1", "call.forked")
class ends_the_second_dialog_after_a_pause(Forking):
    async def end_dialog(self, dialog):
        await asyncio.sleep(0.3)
        bye = dialog.request("BYE")
        bye["Reason"] = "RELEASE_CAUSE;cause=1"
        await dialog.flow.request(bye)
