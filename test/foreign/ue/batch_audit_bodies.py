"""From an audit of locations, eCall data and multipart bodies, made with sight of the checks."""
import asyncio
import base64
import quopri

import bodies
from batch2_parts import reshape
from batch3_parts import Updating
from batch4_parts import DISCOVERY, Publishing
from call import add_msd
from message import Entity, param
from traits import broken, doubtful, legal


@broken("RFC 2045 7, RFC 2392 2", "location.known", "sip.body", on="INVITE sos")
def content_id_without_brackets(m):
    m.part("pidf")["Content-ID"] = m.part("pidf")["Content-ID"].strip("<>")


@doubtful("RFC 2045 7, RFC 2392 2", "location.known", "sip.body", on="INVITE sos")
def content_id_without_domain(m):
    m.part("pidf")["Content-ID"], m["Geolocation"] = "<location>", "<cid:location>"


@broken("RFC 8147 6, RFC 2045 7", "ecall.manual", "sip.body", on="INVITE sos")
def msd_and_location_share_content_id(m):
    m.part("MSD")["Content-ID"] = m.part("pidf")["Content-ID"]
    m.sub("Call-Info", "<.*>", m["Geolocation"])


@broken("RFC 8147 6, RFC 2045 7", "ecall.msd-update", "ecall.headers")
class updated_msd_keeps_content_id(Updating):
    def data_for(self, call, request):
        part, purpose = super().data_for(call, request)
        part["Content-ID"] = call.invite.part("MSD")["Content-ID"]
        return part, purpose


@broken("TS 24.229 5.1.6.11.2 2a, RFC 8147 5", "ecall.manual", "ecall.msd", on="INVITE sos")
def msd_in_base64(m):
    part = m.part("MSD")
    part["Content-Transfer-Encoding"], part.body = "base64", base64.b64encode(part.body.encode("latin-1")).decode()


@broken("RFC 8147 5, RFC 2045 6.2", "ecall.manual", "ecall.msd", on="INVITE sos")
def msd_labelled_7bit(m):
    m.part("MSD")["Content-Transfer-Encoding"] = "7bit"


@broken("RFC 2046 5.1.1", "location.known", "sip.body", on="INVITE sos")
def multipart_with_bare_line_feeds(m):
    dash = "--" + param(m["Content-Type"], "boundary")
    parts = [dash + "\n" + p.head().replace("\r", "") + f"\n{p.body}\n" for p in m.parts]
    m.body, m.parts = "".join(parts) + dash + "--\n", []


@broken("RFC 2045 5.1, RFC 3261 25.1", "location.known", "sip.grammar", on="INVITE sos")
def boundary_lacks_its_quotes(m):
    m["Content-Type"] = "multipart/mixed;boundary=----=_Part_0/1"


@broken("RFC 2046 5.1.1", "location.known", "sip.body", on="INVITE sos")
def boundary_of_72_characters(m):
    m["Content-Type"] = "multipart/mixed;boundary=" + "b" * 72


@broken("RFC 5621 6, RFC 2046 5.1.4", "location.known", "sip.body", on="INVITE sos")
def location_as_alternative_to_sdp(m):
    m.sub("Content-Type", "mixed", "alternative")


@broken("RFC 3863 4.1, XML 1.0 2.8", "location.known", "location.pidf", on="INVITE sos")
def blank_line_before_xml_declaration(m):
    m.part("pidf").body = "\r\n" + m.part("pidf").body


@doubtful("RFC 3863 4.1", "location.known", "location.pidf-form", on="INVITE sos")
def location_without_xml_declaration(m):
    m.sub_body(r"<\?xml.*?\?>\n", "")


@broken("RFC 3863 4.1, XML 1.0 4.3.3", "location.known", "location.pidf", on="INVITE sos")
def utf_8_declared_as_utf_16(m):
    m.sub_body("UTF-8", "UTF-16")


@broken("RFC 3863 4.1, XML 1.0 3.1", "location.known", "location.pidf", on="INVITE sos")
def namespace_declared_twice(m):
    m.sub_body(" entity=", ' xmlns:gml="http://www.opengis.net/gml" entity=')


@broken("RFC 3863 4.1, Namespaces in XML 5", "location.known", "location.pidf", on="INVITE sos")
def attribute_with_undeclared_prefix(m):
    m.sub_body(" entity=", ' xsi:schemaLocation="urn:ietf:params:xml:ns:pidf pidf.xsd" entity=')


@doubtful("RFC 3863 4.1.1", "location.known", "location.pidf-form", on="INVITE sos")
def entity_is_no_uri(m):
    m.sub_body("pres:caller@ue.example", "&lt;sip:caller@ue.example&gt;")


@broken("RFC 3863 4.1.2", "location.known", "location.pidf", on="INVITE sos")
def tuple_without_id_or_status(m):
    m.sub_body('<dm:device id="phone">(.*</gp:geopriv>).*</dm:device>', r"<tuple>\1</tuple>")


@doubtful("RFC 4479 5", "location.known", "location.pidf-form", on="INVITE sos")
def device_without_device_id(m):
    m.sub_body("<dm:deviceID>.*</dm:deviceID>", "")


@broken("RFC 3863 4.1.7, RFC 4479 5", "location.known", "location.pidf", on="INVITE sos")
def timestamp_in_milliseconds(m):
    m.sub_body("<dm:timestamp>[^<]*", "<dm:timestamp>1798133000000")


@doubtful("RFC 4119 2.2.5", "location.known", "location.pidf-form", on="INVITE sos")
def method_before_location_info(m):
    m.sub_body("(<gp:location-info>.*)(<gp:method>GPS</gp:method>)", r"\2\1")


@broken("RFC 4119 2.2.2, 2.2.5", "location.known", "location.pidf", on="INVITE sos")
def retention_expiry_is_no_date(m):
    rule = '<retention-expiry xmlns="urn:ietf:params:xml:ns:pidf:geopriv10:basicPolicy">24h</retention-expiry>'
    m.sub_body("<gp:usage-rules/>", f"<gp:usage-rules>{rule}</gp:usage-rules>")


def civic(m, fields):
    reshape(m, f'<civicAddress xmlns="urn:ietf:params:xml:ns:pidf:geopriv10:civicAddr">{fields}</civicAddress>')


@broken("RFC 4119 2.2.1, RFC 5139 4", "location.known", "location.pidf", on="INVITE sos")
def country_by_name(m):
    civic(m, "<country>Austria</country><A1>Wien</A1>")


@broken("RFC 4119 2.2.1, RFC 5139 4", "location.known", "location.pidf", on="INVITE sos")
def address_of_invented_fields(m):
    civic(m, "<city>Wien</city><street>Graben 1</street>")


@broken("RFC 5491 5.2.3", "location.known", "location.pidf", on="INVITE sos")
def circle_with_two_centres(m):
    m.sub_body("</gml:pos>", "</gml:pos><gml:pos>0 0</gml:pos>")


@broken("RFC 3261 20.5, RFC 6086 3", "ecall.msd-update", "sip.allow")
class ecall_does_not_allow_info(Updating):
    def edit(self, m):
        if m.kind == "INVITE sos":
            m.sub("Allow", ", INFO", "")


@broken("RFC 6086 4.2.1", "ecall.msd-update", "sip.info")
class info_with_recv_info(Updating):
    def edit(self, m):
        if m.kind == "INFO":
            m["Recv-Info"] = m["Info-Package"]


@broken("RFC 6086 7.2", "ecall.msd-update", "sip.info")
class info_names_two_packages(Updating):
    def edit(self, m):
        if m.kind == "INFO":
            m["Info-Package"] = "infoDtmf, " + m["Info-Package"]


@broken("RFC 6086 4.3.2", "ecall.msd-update", "sip.info")
class msd_also_in_response_to_info(Updating):
    def edit(self, m):
        if m.kind == "200 INFO":
            m.attach(bodies.msd(automatic=False))


@broken("TS 24.229 5.1.6.11.3 1c", "ecall.msd-update", "ecall.update")
class package_marked_on_the_msd(Updating):
    def edit(self, m):
        if m.kind == "INFO":
            del m["Content-Disposition"]
            m.part("MSD").headers.insert(0, ("Content-Disposition", "Info-Package"))


@broken("RFC 3261 20.9", "ecall.manual", "sip.grammar", on="INVITE sos")
def call_info_without_brackets(m):
    m.sub("Call-Info", "<(.*)>", r"\1")


@broken("RFC 8147 6", "ecall.manual", "ecall.headers", on="INVITE sos")
def call_info_names_absent_control_block(m):
    m.add("Call-Info", "<cid:control@ue.example>;purpose=EmergencyCallData.Control")


@broken("TS 24.229 5.1.6.11.2 2b, RFC 3261 20.1", "ecall.manual", "ecall.headers", on="INVITE sos")
def control_block_with_quality_zero(m):
    m["Accept"] += ";q=0"


@broken("RFC 8147 9.1", "ecall.unsupported-request",
        missed="the test messages of TS 34.229-1 vary the case too")
class control_root_in_lower_case(Updating):
    def edit(self, m):
        if m.kind == "INFO":
            m.sub_body(r"EmergencyCallData\.Control", "emergencyCallData.control")


def rewrite_msd(part, at, width, value):
    """Sets a field, given by its first bit after version and length."""
    data = part.body.encode("latin-1")
    shift = 8 * len(data) - 16 - at - width
    number = int.from_bytes(data, "big") & ~((2**width - 1) << shift) | value << shift
    part.body = number.to_bytes(len(data), "big").decode("latin-1")


@broken("TS 24.229 5.1.6.11.2 2a, EN 15722", "ecall.automatic", "location.distance", on="INVITE sos")
def msd_position_in_microdegrees(m):
    for at, degrees in ((165, bodies.LATITUDE), (197, bodies.LONGITUDE)):
        rewrite_msd(m.part("MSD"), at, 32, round(degrees * 1e6) + 2**31)


@doubtful("TS 24.229 5.1.6.11.2 2a, EN 15722", "ecall.automatic", "ecall.msd", on="INVITE sos")
def first_msd_numbered_zero(m):
    rewrite_msd(m.part("MSD"), 6, 8, 0)


@doubtful("RFC 6442 4.1", "location.on-request", "location.cid", **DISCOVERY)
class publish_with_dangling_geolocation(Publishing):
    def edit(self, m):
        if m.kind == "PUBLISH":
            m["Geolocation"] = "<cid:gone@ue.example>"


@broken("RFC 6442 4.2.1", "call.release-by-ue", "location.routing", on="BYE")
def bye_with_two_routing_fields(m):
    m.add("Geolocation-Routing", "yes", "no")
    m["Geolocation"] = "<https://lis.example/1>"


@legal("TS 24.229 5.1.6.11.2 2b, RFC 3261 20.1", "ecall.manual", on="INVITE sos")
def control_block_accepted_by_wildcard(m):
    m.sub("Accept", r"EmergencyCallData\.Control\+xml", "*")


@legal("RFC 2045 6.7, RFC 5621 3.2", "location.known", on="INVITE sos")
def location_in_quoted_printable(m):
    part = m.part("pidf")
    part["Content-Transfer-Encoding"] = "quoted-printable"
    part.body = quopri.encodestring(part.body.replace("\n", "\r\n").encode()).decode()


@legal("RFC 3863 4.1, 5.1", "location.known", on="INVITE sos")
def charset_only_in_content_type(m):
    m.part("pidf")["Content-Type"] += ";charset=ISO-8859-1"
    m.sub_body(' encoding="UTF-8"', "")
    civic(m, "<country>AT</country><RD>K\xe4rntner Stra\xdfe</RD>")


@broken("RFC 8147 14.9.7", "call.registered", "ecall.msd", on="INVITE sos")
def msd_in_a_plain_emergency_call(m):
    m.parts.append(add_msd(m))
    m.part("MSD").body = "no MSD at all"


@broken("RFC 6086 4.2.1", "call.audio", "sip.info")
class info_of_a_package_not_offered:
    async def place(self, *arguments):
        response, call = await super().place(*arguments), self.calls[-1]
        info = call.request("INFO")
        info.headers += [("Info-Package", "infoDtmf"), ("Content-Disposition", "Info-Package")]
        info.attach(Entity([("Content-Type", "application/dtmf")], "1"))
        await call.flow.request(info)
        return response


@doubtful("TS 24.229 5.1.6.11.3 1, EN 15722", "ecall.msd-update", "ecall.update")
class updated_msd_of_another_vehicle(Updating):
    def edit(self, m):
        if m.kind == "INFO":
            rewrite_msd(m.part("MSD"), 22, 18, 0)


@legal("TS 24.229 5.1.6.11.3 1, RFC 6086 4.2.1", "ecall.msd-update")
class dtmf_info_before_the_msd(Updating):
    def edit(self, m):
        if m.kind == "200 INFO":
            info = self.live()[-1].request("INFO", "INFO dtmf")
            info.attach(Entity([("Content-Type", "application/dtmf-relay")], "Signal=1\r\nDuration=160\r\n"))
            self.spawn(self.live()[-1].flow.request(info))

    async def on_request(self, flow, request):
        send = flow.request

        async def later(info, *rest):
            await asyncio.sleep(0.3 * (info.kind == "INFO"))
            return await send(info, *rest)

        flow.request = later
        await super().on_request(flow, request)
