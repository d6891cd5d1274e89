"""From an audit of TS 24.229 5.1, made with sight of the checks."""
import asyncio

from batch3_parts import Terminating
from message import token
from registration import DOMAIN, IMSI, Registration
from traits import broken, doubtful

VIDEO = "m=video 40002 RTP/AVP 113\r\nb=AS:400\r\nb=RS:0\r\nb=RR:0\r\na=rtpmap:113 H264/90000\r\n"


@doubtful("TS 24.229 5.1.1.2.1 d", "call.registered", "register.via", on="REGISTER sos")
def register_via_on_another_port(m):
    m.sub("Via", r":\d+;", ":9;")


@broken("TS 24.229 5.1.1.2.1 c, d", "call.registered", "register.contact")
class registers_unspecified_address:
    def edit(self, m):
        if m.kind in ("REGISTER sos", "INVITE sos"):
            m.sub("Via", r"127\.0\.0\.1", "0.0.0.0")
            m.sub("Contact", r"127\.0\.0\.1", "0.0.0.0")


@doubtful("TS 24.229 5.1.2A.1.1", "call.registered", "invite.contact", on="INVITE sos", security="digest")
def invite_via_on_another_port(m):
    m.sub("Via", r":\d+;", ":9;")


@doubtful("TS 24.229 5.1.1.2.1 c, TS 23.003 13.8", "call.registered", "register.instance", on="REGISTER")
def instance_with_check_digit(m):
    m.sub("Contact", "176148-0", "176148-1")


@doubtful("TS 24.229 5.1.1.2.1 c, TS 23.003 13.8", "call.registered", "register.contents", on="REGISTER")
def instance_with_software_version(m):
    m.sub("Contact", "176148-0", "176148-0;svn=42")


@broken("TS 24.229 5.1.1.2.1 c", "register.refresh-in-call", "register.instance", on="REGISTER sos")
def refresh_with_another_imei(m):
    if m.number > 1:
        m.sub("Contact", "176148", "176149")


@broken("TS 24.229 5.1.1.4.1 c", "register.refresh-in-call", "register.contact", on="REGISTER sos")
def refresh_without_feature_tags(m):
    if m.number > 1:
        m.sub("Contact", r";\+g\.3gpp.*", "")


@broken("TS 24.229 5.1.6.2 a", "call.registered", "register.sos", on="REGISTER sos")
def second_contact_without_sos(m):
    m.add("Contact", m["Contact"].replace(";sos", "").replace("sip:", "sip:x", 1))


@doubtful("TS 24.229 5.1.6.2 b", "call.registered", "register.identity", on="REGISTER sos")
def registers_identity_of_another_imsi(m):
    for name in ("From", "To"):
        m.sub(name, "<[^>]*>", f"<sip:{IMSI[:-1]}0@{DOMAIN}>")


@broken("TS 24.229 7.2A.4.3", "call.registered", "location.access-network", on="REGISTER sos")
def register_with_malformed_cell(m):
    m["P-Access-Network-Info"] = "LTE;cell=12"


@doubtful("TS 24.229 7.2A.4.3 1", "call.registered call.anonymous", "location.access-type")
class names_wlan_on_lte:
    access = "IEEE-802.11;i-wlan-node-id=000cf1126028"


@doubtful("TS 24.229 7.2A.4.3 12", "location.lte", "location.access-type")
class long_tac_on_epc:
    access = "3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=001010000A10001B01"


@broken("TS 24.229 5.1.6.8.2 7", "call.anonymous", "anonymous.via", on="INVITE sos")
def anonymous_keep_with_value(m):
    m["Via"] += "=30"


@broken("TS 24.229 5.1.6.8.2 1", "register.403-anonymous", "anonymous.from", on="INVITE sos")
def imsi_at_anonymous_domain(m):
    m.sub("From", ".*>", f"<sip:{IMSI}@anonymous.invalid>")


@doubtful("TS 24.229 5.1.2A.1.1", "call.release-by-ue", "register.independent", security="digest")
class bye_from_port_of_normal_registration:
    async def release(self, call):
        call.flow = self.normal.flow
        await super().release(call)


@broken("TS 24.229 5.1.2A.1.1", "call.registered call.anonymous", "invite.route", on="INVITE sos")
def route_without_lr(m):
    m.sub("Route", ";lr", "")


@broken("TS 24.229 5.1.2A.1.1", "call.registered", "invite.contact", on="INVITE sos")
def invite_contact_keeps_reg_id(m):
    m["Contact"] += ";reg-id=1"


@broken("TS 24.229 5.1.2A.1.1", "call.marked-emergency", "invite.contact", on="UPDATE")
def update_contact_keeps_expires(m):
    m["Contact"] += ";expires=600000"


@broken("TS 24.229 5.1.6.10 5", "call.marked-emergency", "invite.contact", on="UPDATE")
def update_contact_on_unregistered_port(m):
    m.sub("Contact", r":\d+>", ":9>")


@broken("TS 24.229 5.1.6.8.3 5, RFC 3325 9.2", "call.registered", "invite.preferred-identity", on="INVITE sos")
def two_preferred_sip_identities(m):
    m.add("P-Preferred-Identity", m["P-Preferred-Identity"])


@broken("TS 24.229 5.1.3.1", "call.registered", "invite.contact", on="INVITE sos")
def video_without_feature_tag(m):
    m.part("sdp").body += VIDEO


@broken("TS 24.229 5.1.1.2.1 c", "call.registered", "register.contact", on="INVITE sos")
def video_that_was_not_registered(m):
    m.part("sdp").body += VIDEO
    m["Contact"] += ";video"


@broken("TS 24.229 5.1.3.1", "call.registered", "invite.contact", on="INVITE sos")
def audio_tag_is_false(m):
    m["Contact"] += '="FALSE"'


@broken("TS 24.229 5.1.5, 7.2A.18.11.2", "call.release-by-ue", "call.release-cause", on="BYE")
def release_cause_of_q850(m):
    m.sub("Reason", "cause=1", "cause=16")


@doubtful("TS 24.229 5.1.5", "call.release-by-ue", "call.release-cause", on="BYE")
def hangs_up_with_q850_reason_only(m):
    m["Reason"] = "Q.850;cause=16"


@broken("TS 24.229 5.1.1.5.4", "call.registered", "security.answer", on="REGISTER sos", security="digest")
def digest_answer_with_security_verify(m):
    if m.number > 1:
        m["Security-Verify"] = "ipsec-3gpp;alg=hmac-sha-1-96;spi-c=1111;spi-s=2222;port-c=5062;port-s=5064"


@broken("TS 24.229 5.1.1.5.4", "call.registered", "security.answer", security="digest")
class digest_answer_without_qop:
    async def new_flow(self):
        flow = await super().new_flow()
        receive = flow.receive

        def hide_qop(message, back):
            if message.status == 401:
                message.sub("WWW-Authenticate", "qop=", "x=")
            receive(message, back)

        flow.receive = hide_qop
        return flow


@broken("TS 24.229 5.1.1.4.3", "register.refresh-in-call", "security.authorization", on="REGISTER sos",
        security="digest")
def refresh_with_empty_response(m):
    if m.number == 3:
        m.sub("Authorization", 'response="[^"]*"', 'response=""')


@broken("TS 24.229 5.1.6.6", "register.no-deregistration", "register.no-deregistration")
class deregisters_without_sos:
    async def after_call(self, call):
        request = self.emergency.request()
        request.sub("Contact", ";sos", "")
        request["Expires"], request["Call-ID"] = "0", token()
        await self.emergency.flow.request(request)


@broken("TS 24.229 5.1.6.2 a", "redirect.registered", "invite.contact")
class ordinary_call_on_emergency_registration:
    async def place(self, registration, *rest):
        return await super().place(self.emergency or registration, *rest)


@broken("TS 24.229 5.1.6.1", "call.within-normal",
        missed="inconclusive: the UE may have seen emergency bearers")
class registers_without_emergency_bearers:
    async def registration_for_call(self, demanded):
        return await super().registration_for_call(True)


@broken("TS 24.229 5.1.2A.1.6", "retry.tcp-reset", "retry.next-pcscf", transport="tcp")
class keeps_registration_after_reset:
    def leaves_pcscf(self, response):
        return False

    async def call_for_help(self, urn, response=None):
        registration = await self.registration_for_call(False)
        if not await self.place(registration, urn):
            await self.place(registration, urn)


@doubtful("TS 24.229 5.1.1.2.1", "register.403", "retry.after")
class repeats_refused_register_without_pause:
    async def register_for_emergency(self):
        for _ in range(12):
            await super().register_for_emergency()


@broken("TS 24.229 5.1.1.2.1", "register.423",
        missed="inconclusive: IR.92 5.2.1 has it call without registering")
class gives_up_after_423:
    async def register_for_emergency(self):
        registration = Registration(self, await self.new_flow(), self.normal.identities[0], emergency=True)
        await registration.flow.request(registration.request())


@broken("TS 24.229 5.1.1.2.1", "register.305",
        missed="inconclusive: IR.92 5.2.1 has it call without registering")
class gives_up_after_305(gives_up_after_423):
    pass


@broken("TS 24.229 5.1.2A.1.6", "retry.504-restoration", "retry.next-pcscf", security="digest")
class only_refreshes_after_504:
    async def register_for_emergency(self):
        if not self.calls:
            return await super().register_for_emergency()
        self.emergency = self.calls[-1].registration
        await self.emergency.register()


@broken("TS 24.229 5.1.6.8.2", "call.anonymous", "anonymous.via")
class anonymous_ack_from_another_port:
    async def place(self, *arguments):
        spare, flow = await self.new_flow(), await self.new_flow()
        flow.acknowledge = spare.acknowledge
        self.new_flow = lambda: asyncio.sleep(0, flow)
        try:
            return await super().place(*arguments)
        finally:
            del self.new_flow


@broken("TS 24.229 5.1.2A.2", "callback.cancelled", "callback.response")
class termination_with_early_media(Terminating):
    def edit(self, m):
        if m.status == 487:
            m["P-Early-Media"] = "inactive"


@broken("TS 24.229 5.1.2A.1.1", "register.refresh-in-call", "security.answer", on="REGISTER sos", security="digest")
def digest_refresh_with_sec_agree(m):
    if m.number > 2:
        m["Security-Client"] = "ipsec-3gpp;alg=hmac-sha-1-96;spi-c=1111;spi-s=2222;port-c=5062;port-s=5064"
        m["Require"] = m["Proxy-Require"] = "sec-agree"


@doubtful("TS 24.229 5.1.2A.1.1", "call.registered", "register.independent")
class emergency_call_from_port_of_normal_registration:
    async def place(self, registration, *rest):
        contact, registration.flow = registration.contact, self.normal.flow
        self.edit = lambda m: m.kind == "INVITE sos" and m.sub("Contact", "<[^>]*>", f"<{contact}>")
        return await super().place(registration, *rest)


@doubtful("TS 24.229 5.1.1.4.1 c", "register.refresh-in-call", "register.contact", on="REGISTER sos")
def refresh_contact_on_another_port(m):
    if m.number > 1:
        m.sub("Contact", r":\d+;", ":9;")
