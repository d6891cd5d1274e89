"""Batch 3, odd and legal."""
import asyncio
import re

from batch2_parts import CENTRE, METRES, SOLID, Preconditions, reshape
from batch3_parts import Updating
from traits import legal


@legal("RFC 3261 7.3.1", "call.release-by-ue")
def parameter_names_in_capitals(m):
    if not m.status:
        for name in ("From", "To"):
            m[name] = m[name].replace(";tag=", ";TAG=")
        m["Via"] = m["Via"].replace("branch=", "Branch=").replace(";rport;keep", ";RPORT;KEEP")


@legal("RFC 3261 7.3.1, 25.1", "call.anonymous", on="INVITE sos")
def transport_in_lower_case(m):
    m.sub("Via", "/UDP ", "/udp\t")


@legal("RFC 3261 20.16, 25.1", "call.cancel")
def tabs_in_cseq(m):
    if not m.status:
        m.sub("CSeq", " ", " \t ")


@legal("RFC 3261 8.1.1.6", "call.release-by-ue")
def most_forwards(m):
    if not m.status:
        m["Max-Forwards"] = "255"


@legal("RFC 3261 20.34, 20.39", "call.release-by-ue", on="INVITE sos")
def display_names_in_route_and_to(m):
    m["To"] = '"Notruf \xc3\x96" ' + m["To"]
    m["Route"] = ", ".join(f"proxy {route}" for route in m.values("Route"))


@legal("RFC 3261 12.2.1.1, 20.20", "call.release-by-ue", on="BYE")
def bye_adds_display_names(m):
    m["From"], m["To"] = "Caller " + m["From"], '"PSAP" ' + m["To"]


@legal("RFC 3261 8.2.6.2, 20.20", "call.release-by-psap", on="200 BYE")
def response_respaces_what_it_copies(m):
    m.sub("From", ";tag=", " ;tag = ")
    m.sub("CSeq", " ", "  ")
    m["Via"] = ", ".join(via.replace(";branch", " ; branch") for via in m.values("Via"))


@legal("RFC 3261 10.2, 8.1.1.1", "register.refresh-in-call", on="REGISTER sos")
def register_to_domain_in_capitals(m):
    m.uri = m.uri.upper()
    m["To"] = "Me " + m["To"]


@legal("RFC 3261 20.37, 7.3.1", "call.registered", on="REGISTER sos")
def path_in_second_supported_field(m):
    m["Supported"] = "timer"
    m.add("k", "norefersub ,path")


@legal("RFC 3840 9", "call.registered")
def feature_tags_spelt_out(m):
    if m.kind in ("REGISTER sos", "INVITE sos"):
        m.sub("Contact", ";audio", ';audio="TRUE";mobility="mobile";description="<a; b, c>"')
        m.sub("Contact", 'icsi-ref="', 'icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.x-vendor,')


@legal("RFC 3261 8.1.1.7", "call.cancel", on="INVITE sos")
def long_branch_after_other_parameters(m):
    m.sub("Via", "(;branch=[^;]*)(.*)", r"\2\1" + "-.!_~" * 40)


@legal("RFC 3261 18.3", "call.registered")
class padding_after_the_body:
    def wire(self, m, text):
        return text + "\r\n\r\n"


@legal("RFC 5491 5.2.7", "location.distance", on="INVITE sos")
def ellipsoid(m):
    axes = "".join(f"<gs:{axis}Axis {METRES}>{n}</gs:{axis}Axis>"
                   for axis, n in (("semiMajor", 30), ("semiMinor", 20), ("vertical", 50)))
    reshape(m, f"<gs:Ellipsoid {SOLID}><gml:pos>{CENTRE} -12.5</gml:pos>{axes}"
            '<gs:orientation uom="urn:ogc:def:uom:EPSG::9102">0</gs:orientation></gs:Ellipsoid>')


@legal("RFC 5491 3, 3.2", "location.distance", on="INVITE sos")
def circle_with_floor_of_a_person(m):
    m.sub_body("</gs:Circle>", '</gs:Circle><civicAddress xmlns="urn:ietf:params:xml:ns:pidf:geopriv10:civicAddr">'
               "<FLR>2</FLR></civicAddress>")
    m.sub_body("<dm:deviceID>.*</dm:deviceID>", "")
    m.sub_body("dm:device", "dm:person")


@legal("RFC 4119 2.2.2, 2.2.3", "location.known", on="INVITE sos")
def usage_rules_and_no_method(m):
    m.sub_body("<gp:usage-rules/><gp:method>GPS</gp:method>",
               '<gp:usage-rules xmlns:b="urn:ietf:params:xml:ns:pidf:geopriv10:basicPolicy">'
               "<b:retransmission-allowed>false</b:retransmission-allowed>"
               "<b:retention-expiry>2099-01-01T00:00:00.5+01:00</b:retention-expiry></gp:usage-rules>")


@legal("RFC 3863 4.1, XML 1.0 4.3.3", "location.distance", on="INVITE sos")
def location_in_utf_16(m):
    part = m.part("pidf")
    part.body = part.body.replace("UTF-8", "UTF-16").encode("utf-16").decode("latin-1")
    part["Content-Transfer-Encoding"] = "binary"


@legal("RFC 2046 5.1.1, RFC 2045 3", "location.known")
class padded_boundaries_and_folded_part_fields:
    def edit(self, m):
        if m.parts:
            m.part("pidf").headers = [(n.lower(), "\r\n " + v) for n, v in m.part("pidf").headers]
            m.body, m.parts = re.sub(r"(?m)^(--\w+)\r", "\\1 \t\r", m.content()), []


@legal("TS 24.229 5.1.6.10 2, RFC 6442 4.1, RFC 5621 3", "call.marked-emergency", on="UPDATE")
def location_as_whole_body(m):
    part, m.parts = m.part("pidf"), []
    del m["Content-Type"]
    m.headers, m.body = m.headers + part.headers, part.body


@legal("TS 24.229 6.1.1, RFC 4566 6", "call.audio", on="INVITE sos")
def static_types_without_rtpmap_and_default_rtcp(m):
    m.sub_body("a=rtpmap:[08] [^\n]*\n|b=R[SR]:0\r\n", "")


@legal("TS 24.229 6.1.2", "call.registered")
class preconditions_in_another_order(Preconditions):
    fields = {"Supported": "precondition", "k": "100rel"}
    status = Preconditions.status[::-1]


@legal("TS 24.229 5.1.6.11.3 1", "ecall.msd-update", transport="tcp")
class updates_msd_after_a_pause(Updating):
    async def write(self, connection, data):
        await asyncio.sleep(0.5 * data.startswith(b"INFO"))
        connection.write(data)


@legal("TS 24.229 5.1.6.11.3 2", "ecall.unsupported-request")
class refusal_with_prefixed_names(Updating):
    def edit(self, m):
        if m.kind == "INFO":
            m.sub_body(r"<(/?)(?=[A-Za-z])", r"<\1c:")
            m.sub_body("xmlns=", "xmlns:c=")


@legal("RFC 3261 13.3.1.1", "callback.answered")
class answers_without_ringing:
    async def on_request(self, flow, request):
        if request.method == "INVITE":
            back = request.back
            request.back = lambda data: data.startswith(b"SIP/2.0 180") or back(data)
            trying = request.response(100, "Trying")
            trying["To"], trying["P-Access-Network-Info"] = request["To"], self.access
            flow.respond(request, trying)
        await super().on_request(flow, request)


@legal("RFC 3261 8.1.3.5", "retry.488-offer")
class retries_with_same_call_id:
    first = None

    def edit(self, m):
        if m.kind == "INVITE sos":
            self.first, call = self.first or m, self.calls[-1]
            m["Call-ID"], m["From"] = self.first["Call-ID"], self.first["From"]
            m["CSeq"], call.call_id = f"{len(self.calls)} INVITE", m["Call-ID"]


@legal("TS 24.229 5.1.2A.1.1, 5.1.6.8.2 note 4", "call.release-by-ue", on="BYE")
def changes_cell_during_call(m):
    m.sub("P-Access-Network-Info", "B01$", "C02")


@legal("RFC 3261 11, 12.2.1.1", "call.release-by-ue")
class asks_for_options_in_call:
    async def release(self, call):
        options = call.request("OPTIONS")
        options["Accept"] = "application/sdp"
        await call.flow.request(options)
        await super().release(call)
