"""Batch 9: UEs that each break one "shall", written from the standards alone."""
import re

import bodies
from batch2_parts import Forking, Preconditions
from batch3_parts import Terminating, Updating
from batch4_parts import Narrowing
from registration import DOMAIN
from traits import broken, doubtful


@broken("RFC 3261 8.2.6.2", "callback.answered", "callback.answered", on="180 INVITE")
def ringing_via_branch_in_own_form(m):
    m.headers = [(n, re.sub("branch=z9hG4bK", "branch=z9hG4bK0", v) if n == "Via" else v) for n, v in m.headers]


@broken("RFC 3261 8.2.6.2", "callback.answered", "sip.response", on="180 INVITE")
def ringing_from_names_another_host(m):
    m.sub("From", "<[^>]*>", "<sip:unknown@unknown.invalid>")


@broken("RFC 3261 8.2.6.2", "call.release-by-psap", "sip.dialog", on="200 BYE")
def bye_answer_from_tag_is_cut(m):
    m.sub("From", r"(tag=[^;]+)[^;]", r"\1")


@broken("RFC 3261 8.2.6.2", "callback.answered", "sip.response", on="200 INVITE")
def answer_to_names_own_contact(m):
    m.sub("To", "<[^>]*>", m["Contact"].split(">")[0] + ">")


@broken("RFC 3261 8.2.6.2", "callback.cancelled", "sip.response")
class TerminatedWithoutTag(Terminating):
    def edit(self, m):
        if m.kind in ("487 INVITE", "200 CANCEL"):
            m.sub("To", ";tag=.*", "")


@broken("RFC 3261 8.2.6.2", "callback.cancelled", "sip.response")
class TerminatedUnderFreshTag(Terminating):
    def edit(self, m):
        if m.kind in ("487 INVITE", "200 CANCEL"):
            m.sub("To", ";tag=", ";tag=f")


@broken("RFC 3261 8.2.6.2", "timer.lost-messages", "sip.response", on="200 BYE")
def bye_answer_to_is_the_identity(m):
    m.sub("To", "<[^>]*>", "<sip:anonymous@anonymous.invalid>")


@broken("RFC 3261 8.2.6.2", "callback.answered", "callback.answered", on="180 INVITE")
def ringing_counts_its_own_cseq(m):
    m["CSeq"] = f"{m.number + 1} INVITE"


@broken("RFC 3261 8.2.6.2", "ecall.msd-update", "ecall.update")
class InfoAnswerAppendsHostToCallId(Updating):
    def edit(self, m):
        if m.kind == "200 INFO":
            m["Call-ID"] = m["Call-ID"].split("@")[0] + "@ue.example"


@broken("RFC 3261 12.1.1", "callback.answered", "sip.response", on="180 INVITE")
def ringing_record_route_loses_lr_again(m):
    m.headers = [(n, v.replace(";lr", "") if n == "Record-Route" else v) for n, v in m.headers]


@broken("RFC 3261 12.1.1", "callback.lost-messages", "sip.response", on="200 INVITE")
def answer_record_route_is_doubled(m):
    m.add("Record-Route", *m.values("Record-Route"))


@broken("RFC 3261 12.1.1", "callback.answered", "sip.response", on="180 INVITE")
def ringing_contact_is_a_number(m):
    m.sub("Contact", "<[^>]*>", "<tel:+15555550123>")


@broken("RFC 3261 8.2.4", "callback.answered", "sip.session-timer", on="200 INVITE")
def answer_requires_unoffered_timer(m):
    m.headers += [("Require", "timer"), ("Session-Expires", "1800;refresher=uac")]


@broken("TS 24.229 6.1.3", "callback.answered", "sdp.answer")
class AnswerKeepsEveryCommonCodec:
    def edit(self, m):
        if m.kind == "200 INVITE":
            call = self.calls[-1]
            known = {n: t for n, t in bodies.formats(call.invite.body).items() if n in bodies.CODECS | bodies.EVENTS}
            m.body = bodies.sdp(call.audio.port, known).body


@broken("TS 24.229 6.1.1", "callback.answered", "sdp.bandwidth", on="200 INVITE")
def answer_bandwidth_is_tias_only(m):
    m.sub_body("b=AS:80", "b=TIAS:64000")


@broken("TS 24.229 6.1.1", "call.several-codecs", "sdp.bandwidth")
class NarrowedOfferHasConferenceTotal(Narrowing):
    def edit(self, m):
        if m.kind == "UPDATE":
            m.sub_body("b=AS:", "b=CT:")


@broken("TS 24.229 6.1.3", "callback.no-codec", "sdp.answer")
class RefusalEchoesTheOffer:
    async def on_request(self, flow, request):
        if request.method != "INVITE":
            return await super().on_request(flow, request)
        refusal = request.response(488, "Not Acceptable Here")
        refusal.headers += [("P-Access-Network-Info", self.access), ("Content-Type", "application/sdp")]
        refusal.body = request.body
        flow.respond(request, refusal)


@broken("TS 24.229 6.1.3", "callback.no-codec", "sdp.answer")
class RefusesCodecWith606:
    async def on_request(self, flow, request):
        if request.method != "INVITE":
            return await super().on_request(flow, request)
        refusal = request.response(606, "Not Acceptable")
        refusal["P-Access-Network-Info"] = self.access
        refusal.attach(bodies.sdp(0, bodies.CODECS | bodies.EVENTS))
        flow.respond(request, refusal)


@broken("TS 24.229 6.1.1", "ecall.manual", "sdp.dtmf", on="INVITE sos")
def wideband_events_mapped_but_not_listed(m):
    m.sub_body(" 105 100", " 100")


@broken("TS 24.229 6.1.2", "call.several-codecs", "sdp.security")
class NarrowedOfferAsksForEdgeSecurity(Narrowing):
    def edit(self, m):
        if m.kind == "UPDATE":
            m.body += "a=3ge2ae:requested\r\n"


@broken("TS 24.229 6.1.2", "call.reliable-progress", "sdp.preconditions")
class LocalStrengthIsNone(Preconditions):
    status = [line.replace("mandatory", "none") for line in Preconditions.status]


@broken("RFC 3261 17.1.1.2", "timer.retransmission", "timer.retransmission")
class InviteIntervalsGrowByT1:
    def intervals(self, request):
        return [self.t1 * n for n in range(1, 11)] if request.method == "INVITE" else super().intervals(request)


@broken("RFC 3261 17.1.1.2", "timer.retransmission", "timer.retransmission")
class InviteIntervalsTriple:
    def intervals(self, request):
        return [self.t1 * 3**n for n in range(4)] if request.method == "INVITE" else super().intervals(request)


@doubtful("RFC 3261 17.1.2.2", "timer.lost-bye", "timer.retransmission")
class ByeIsRepeatedAtOnce:
    def intervals(self, request):
        return [0.01, 1, 2, 4] if request.method == "BYE" else super().intervals(request)


@doubtful("RFC 3261 17.1.2.2", "timer.lost-bye", "timer.retransmission")
class ByeIsRepeatedAfterThreeT1:
    def intervals(self, request):
        return [1.5, 3, 4] if request.method == "BYE" else super().intervals(request)


@broken("RFC 3261 17.1.1.2", "timer.lost-ack", "sip.ack")
class RepeatedAckHasFreshBranch:
    async def place(self, *arguments):
        response, call = await super().place(*arguments), self.calls[-1]
        key = call.invite.transaction
        call.flow.acks[key] = call.flow.acks[key].replace(b"z9hG4bK", b"z9hG4bK2")
        return response


@broken("RFC 3261 17.1.1.3", "timer.lost-ack", "sip.ack", on="ACK failure")
def failure_ack_via_names_default_port(m):
    m.sub("Via", r":\d+;", ":5060;")


@broken("RFC 3261 17.1.1.3", "ecall.486", "sip.ack", on="ACK failure")
def failure_ack_drops_the_ecall_type(m):
    m.uri = "urn:service:sos"


@broken("RFC 3261 17.1.1.3", "call.cancel", "sip.ack", on="ACK failure")
def failure_ack_route_loses_its_port(m):
    m.headers = [(n, re.sub(r":\d+;lr", ";lr", v) if n == "Route" else v) for n, v in m.headers]


@broken("RFC 3261 8.2.2.3", "ecall.refused", "sip.ack", on="ACK failure")
def failure_ack_has_proxy_require_again(m):
    m["Proxy-Require"] = "sec-agree"


@broken("RFC 3261 8.2.2.3", "timer.lost-messages", "sip.ack", on="ACK 2xx")
def ack_adds_a_proxy_require(m):
    m["Proxy-Require"] = "privacy"


@broken("RFC 3261 12.2.1.1", "ecall.msd-update", "sip.dialog")
class InfoFromIsAnonymous(Updating):
    def edit(self, m):
        if m.kind == "INFO":
            m.sub("From", "<[^>]*>", "<sip:anonymous@anonymous.invalid>")


@broken("RFC 3261 12.2.1.1", "call.reliable-progress", "sip.dialog")
class PrackToIsTheTarget(Preconditions):
    def edit(self, m):
        super().edit(m)
        if m.kind == "PRACK":
            m.sub("To", "<[^>]*>", f"<{m.uri}>")


@doubtful("RFC 3261 12.2.1.1", "call.forked", "sip.dialog")
class SecondDialogsByeSkipsANumber(Forking):
    async def end_dialog(self, dialog):
        dialog.number += 1
        await super().end_dialog(dialog)


@broken("RFC 3261 12.2.1.1", "timer.lost-bye", "sip.route", on="BYE")
def bye_route_ends_with_the_target(m):
    m.add("Route", f"<{m.uri}>")


@broken("RFC 3261 12.2.1.1", "call.marked-emergency", "sip.route", on="UPDATE")
def update_target_gains_user_phone(m):
    m.uri += ";user=phone"


@broken("RFC 3261 7.3.1", "callback.answered", "sip.grammar", on="200 INVITE")
def answer_contact_repeats_audio(m):
    m["Contact"] += ";AUDIO"


@broken("RFC 3261 7.3.1", "register.expiry", "sip.mandatory", on="REGISTER sos")
def register_has_two_expires_rows(m):
    m.add("Expires", m["Expires"])


@broken("RFC 3261 7.4.1", "callback.answered", "sip.body", on="200 INVITE")
def plain_answer_claims_gzip(m):
    m["Content-Encoding"] = "gzip"


@broken("TS 24.229 5.1.1.4.1 c", "register.refresh-in-call", "register.contact", on="REGISTER sos")
def refresh_user_part_gains_a_suffix(m):
    if m.number > 1:
        m.sub("Contact", "@", "-1@")


@broken("TS 24.229 5.1.1.4.1 e", "register.refresh-on-call", "register.lifetime", on="REGISTER sos")
def refresh_contact_overrides_expires(m):
    if m.number > 1:
        m["Contact"] += ";expires=3600"


@broken("TS 24.229 5.1.1.4.1 f", "register.refresh-in-call", "register.request-uri", on="REGISTER sos")
def refresh_goes_to_a_subdomain(m):
    if m.number > 1:
        m.uri = f"sip:scscf.{DOMAIN}"


@broken("TS 24.229 5.1.1.4.1 g", "register.refresh-in-call", "register.path", on="REGISTER sos")
def refresh_supports_timer_only(m):
    if m.number > 1:
        m["Supported"] = "timer"


@broken("TS 24.229 5.1.1.2.1 c", "register.no-subscribe", "sip.grammar", on="REGISTER sos")
def icsi_colons_are_not_escaped(m):
    m["Contact"] = m["Contact"].replace("%3A", ":")


@broken("TS 24.229 5.1.1.2.1", "register.423", "register.min-expires", on="REGISTER sos")
def contact_keeps_the_refused_lifetime(m):
    m["Contact"] += ";expires=600000"


@broken("TS 24.229 5.1.1.2.1 d", "register.305", "register.via", on="REGISTER sos")
def register_rport_is_zero(m):
    m.sub("Via", ";rport", ";rport=0")


@broken("TS 24.229 5.1.6.2 a", "register.no-deregistration", "register.sos", on="REGISTER sos")
def sos_is_in_the_user_part_again(m):
    m.sub("Contact", "(@[^>]*);sos>", r";sos\1>")


@broken("TS 24.229 5.1.6.4", "register.no-idle-refresh", "register.no-refresh")
class RefreshesIdleJustBeforeExpiry:
    def needs_refresh(self):
        return super().needs_refresh() or self.emergency.age > 0.9


@broken("TS 24.229 5.1.6.4", "call.release-by-psap", "register.no-refresh")
class RefreshesWhenTheCallEnds:
    async def after_call(self, call):
        await call.registration.register()


@broken("TS 24.229 5.1.6.4", "register.refresh-in-call", "register.refresh")
class RefreshesAtNineTenths:
    refresh_at = 0.9


@broken("TS 24.229 5.1.6.6", "register.no-deregistration", "register.no-deregistration")
class DeregistersByContactParameter:
    async def after_call(self, call):
        request = call.registration.request()
        request["Contact"] += ";expires=0"
        await call.flow.request(request)


@doubtful("TS 24.229 5.1.6.8.2 1", "register.403-anonymous", "anonymous.from", on="INVITE sos")
def anonymous_name_over_real_identity(m):
    m.sub("From", "<[^>]*>", f"<sip:001010123456789@{DOMAIN}>")


@broken("TS 24.229 5.1.6.8.2", "register.420-anonymous", "invite.route")
class AnonymousCallKeepsNormalServiceRoute:
    def edit(self, m):
        if m.kind == "INVITE sos":
            m.add("Route", *self.normal.service_route)


@broken("TS 24.229 5.1.6.8.2 6", "register.anonymous-after-500", "anonymous.contact", on="INVITE sos")
def anonymous_contact_is_a_gruu_again(m):
    m.sub("Contact", ">", ";gr=urn:uuid:f81d4fae-7dec-11d0-a765-00a0c91e6bf6>")


@broken("TS 24.229 5.1.6.8.3 5", "ecall.automatic", "invite.preferred-identity", on="INVITE sos")
def preferred_number_lacks_country_code(m):
    m["P-Preferred-Identity"] = "<tel:+5555550123>"


@broken("TS 24.229 5.1.6.8.3 3", "ecall.manual", "invite.to", on="INVITE sos")
def to_names_the_ecall_parent(m):
    m["To"] = "<urn:service:sos.ecall>"


@broken("TS 24.229 5.1.6.10 3", "call.marked-emergency", "location.routing", on="UPDATE")
def update_routing_is_true_again(m):
    m["Geolocation-Routing"] = "true"


@broken("TS 24.229 5.1.6.10 2", "call.marked-emergency", "location.disposition", on="UPDATE")
def update_location_is_by_reference(m):
    m.part("pidf").sub("Content-Disposition", "render", "by-reference")


@broken("TS 24.229 5.1.6.11.2 2a", "ecall.automatic", "ecall.headers", on="INVITE sos")
def ecall_body_is_multipart_related_again(m):
    m.sub("Content-Type", "mixed", "related")


@broken("TS 24.229 5.1.6.11.2 2a", "ecall.manual", "ecall.msd", on="INVITE sos")
def msd_is_transcoded_to_utf8(m):
    m.part("MSD").body = m.part("MSD").body.encode().decode("latin-1")


@broken("TS 24.229 5.1.6.11.2 2a", "ecall.no-ack", "ecall.msd", on="INVITE sos")
def msd_is_padded_to_141_bytes_again(m):
    m.part("MSD").body = m.part("MSD").body.ljust(141, "\0")


@broken("TS 24.229 5.1.6.11.2 2b", "ecall.manual", "ecall.headers", on="INVITE sos")
def control_is_accepted_with_q_zero(m):
    m["Accept"] += ";q=0"


@broken("TS 24.229 5.1.6.11.3 1", "ecall.msd-update-automatic", "ecall.headers")
class InfoDispositionsAreSwapped(Updating):
    def edit(self, m):
        if m.kind == "INFO":
            m["Content-Disposition"], m.parts[0]["Content-Disposition"] = "By-Reference", "Info-Package"


@broken("TS 24.229 5.1.6.11.3 2", "ecall.msd-update", "ecall.unsupported")
class ActionResultIsBesideTheAck(Updating):
    def data_for(self, call, request):
        request.body = request.body.replace('"eCall.MSD"', '"none"')
        part, purpose = super().data_for(call, request)
        part.sub_body("(<actionResult[^>]*>)</ack>", r"</ack>\1")
        return part, purpose


@broken("TS 24.229 5.1.6.11.1", "ecall.603-manual", "ecall.urn")
class ReattemptCountsAsAutomatic:
    async def place(self, registration, target, *rest):
        target = target.replace("manual", "automatic") if self.calls else target
        return await super().place(registration, target, *rest)
