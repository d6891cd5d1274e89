"""Batch 10: UEs that each break one "shall", written from the standards without sight of the checks."""
import asyncio

import bodies
from batch2_parts import Forking, Preconditions
from batch3_parts import Terminating, Updating
from batch4_parts import DISCOVERY, Narrowing, Publishing
from message import token, uri_of
from registration import DOMAIN, Registration
from traits import broken, doubtful


def is_refresh(m):
    return m.kind == "REGISTER sos" and m.number > 1


class Retrying:
    """Shows each emergency INVITE but the first to `again`."""
    first = None

    def edit(self, m):
        if m.kind == "INVITE sos":
            if self.first:
                self.again(m)
            self.first = self.first or m


# Registration

@broken("TS 24.229 5.1.1.4.1", "register.refresh-in-call", "register.contact", on="REGISTER sos")
def refresh_lengthens_contact_user(m):
    if is_refresh(m):
        m.sub("Contact", "@", "-2@")


@broken("TS 24.229 5.1.1.4.1", "register.refresh-in-call", "register.lifetime")
class refresh_asks_for_the_lifetime_last_granted:
    def edit(self, m):
        if is_refresh(m):
            m["Expires"] = str(self.emergency.granted)


@broken("TS 24.229 5.1.1.4.1", "register.refresh-on-call", "register.request-uri")
class refresh_is_addressed_to_the_pcscf:
    def edit(self, m):
        if is_refresh(m):
            m.uri = "sip:%s:%d" % self.pcscfs[0]


@broken("TS 24.229 5.1.1.4.1", "register.refresh-in-call", "register.path", on="REGISTER sos")
def refresh_supports_timer_in_place_of_path(m):
    if is_refresh(m):
        m["Supported"] = "timer"


@broken("TS 24.229 5.1.1.2.1", "register.423", "register.min-expires", on="REGISTER sos")
def contact_keeps_short_expires_after_423(m):
    m["Contact"] += ";expires=600000"


@broken("TS 24.229 5.1.6.2", "register.305", "register.sos")
class sos_moves_outside_the_uri_at_second_pcscf:
    seen = False

    def edit(self, m):
        if m.kind == "REGISTER sos":
            if self.seen:
                m.sub("Contact", ";sos>", ">;sos")
            self.seen = True


@broken("TS 24.229 5.1.6.3", "register.no-subscribe", "register.no-subscribe")
class subscribes_to_reg_once_the_call_is_answered:
    async def place(self, registration, *rest):
        response = await super().place(registration, *rest)
        m, own = self.calls[-1].request("SUBSCRIBE", number=1), f"<{registration.identity}>"
        m.uri, m["From"], m["To"], m["Call-ID"] = registration.identity, f"{own};tag={token()}", own, token()
        m["Route"] = registration.flow.route()
        m.headers += [("Event", "reg"), ("Expires", "600000"), ("Contact", f"<{registration.contact}>")]
        self.spawn(registration.flow.request(m))
        return response


@broken("TS 24.229 5.1.6.6", "register.no-deregistration", "register.no-deregistration")
class deregisters_by_contact_parameter_beside_long_expires:
    async def after_call(self, call):
        await asyncio.sleep(0.3)
        m = call.registration.request()
        m["Contact"] += ";expires=0"
        await call.flow.request(m)


@broken("TS 24.229 5.1.6.4", "register.no-idle-refresh", "register.no-refresh")
class refreshes_as_soon_as_the_call_ends:
    async def after_call(self, call):
        await asyncio.sleep(0.4)
        await call.registration.register()


@broken("TS 24.229 5.1.1.2.1", "register.retry-after", "retry.after")
class reads_register_retry_after_as_hundredths:
    async def register_for_emergency(self):
        registration = Registration(self, await self.new_flow(), self.normal.identities[0], emergency=True)
        response = await registration.register()
        await asyncio.sleep(int(response["Retry-After"]) / 100)
        await super().register_for_emergency()


@broken("TS 24.229 5.1.6.2", "call.registered", "register.identity", on="REGISTER sos")
def registers_with_anonymous_from(m):
    m.sub("From", "<.*>", '"Anonymous" <sip:anonymous@anonymous.invalid>')


# The INVITE

@broken("TS 24.229 5.1.3.1", "ecall.manual", "invite.accept", on="INVITE sos")
def ecall_accept_overwrites_the_ims_xml_type(m):
    m.sub("Accept", r"application/3gpp-ims\+xml, ", "")


@broken("TS 24.229 5.1.3.1", "call.anonymous", "invite.contact", on="INVITE sos")
def anonymous_invite_puts_audio_tag_inside_the_uri(m):
    m.sub("Contact", ";audio", "")
    m.sub("Contact", ">", ";audio>")


@broken("TS 24.229 5.1.6.8.2", "register.403-anonymous", "anonymous.via", on="INVITE sos")
def fallback_invite_fills_in_its_own_rport(m):
    m.sub("Via", r":(\d+)(;.*;rport)", r":\1\2=\1")


@broken("TS 24.229 5.1.6.8.2", "register.anonymous-after-404", "invite.route")
class fallback_invite_keeps_normal_service_route:
    def edit(self, m):
        if m.kind == "INVITE sos":
            m.add("Route", *self.normal.service_route)


@broken("TS 24.229 5.1.6.8.3", "call.registered", "invite.preferred-identity", on="INVITE sos")
def preferred_tel_uri_has_another_number(m):
    m["P-Preferred-Identity"] = "<tel:+15555550124>"


@broken("TS 24.229 5.1.2A.1.1", "redirect.contact-urn", "invite.route")
class invite_after_380_keeps_normal_service_route:
    def edit(self, m):
        if m.kind == "INVITE sos":
            m.add("Route", *self.normal.service_route)


@broken("RFC 3261 7.3.1", "location.lte", "location.access-network", on="INVITE sos")
def names_two_cells_in_one_access_value(m):
    m["P-Access-Network-Info"] += ";utran-cell-id-3gpp=0010100A10001B02"


@broken("TS 24.229 5.1.3.1", "call.registered", "invite.extensions")
class preconditions_name_100rel_only_in_require(Preconditions):
    fields = {"Supported": "precondition", "Require": "100rel"}


# Location

@broken("TS 24.229 5.1.6.10", "call.marked-emergency", "location.routing", on="UPDATE")
def update_allows_routing_by_draft_parameter_only(m):
    del m["Geolocation-Routing"]
    m["Geolocation"] += ";routing-allowed=yes"


@broken("TS 24.229 5.1.6.8.3", "retry.keeps-location", "location.cid")
class retry_points_at_the_first_invites_pidf(Retrying):
    def again(self, m):
        m["Geolocation"] = self.first["Geolocation"]


@broken("TS 24.229 5.1.6.8.3", "ecall.automatic", "location.cid", on="INVITE sos")
def geolocation_points_at_the_msd(m):
    m["Geolocation"] = bodies.cid(m.part("MSD"))


@broken("TS 24.229 5.1.6.8.4", "call.within-normal", "location.disposition", on="INVITE sos")
def pidf_on_normal_registration_is_by_reference(m):
    m.part("pidf").sub("Content-Disposition", "render", "by-reference")


@broken("TS 24.229 5.1.6.8.2", "register.420-anonymous", "location.present", on="INVITE sos")
def fallback_invite_withholds_location(m):
    del m["Geolocation"], m["Geolocation-Routing"]
    offer, m.parts = m.part("sdp"), []
    m.attach(offer)


@broken("TS 24.229 5.1.6.12.3", "location.on-request", "sip.dialog", **DISCOVERY)
class publish_has_the_call_id_but_no_to_tag(Publishing):
    def edit(self, m):
        if m.kind == "PUBLISH":
            m.sub("To", ";tag=.*", "")


# SDP

@broken("RFC 3264 5", "call.registered", "invite.offer", on="INVITE sos")
def sdp_version_starts_above_two_to_the_62(m):
    m.sub_body(" 1 IN IP4", f" {2**62 + 12345} IN IP4")


@broken("RFC 3264 5.1", "retry.488-offer", "sdp.grammar")
class second_offer_has_zero_ptime(Retrying):
    def again(self, m):
        m.sub_body("a=ptime:20", "a=ptime:0")


@broken("TS 24.229 6.1.2", "call.registered", "sdp.security", on="INVITE sos")
def requests_edge_security_that_was_not_announced(m):
    m.part("sdp").body += "a=3ge2ae:requested\r\n"


@broken("TS 24.229 6.1.2", "retry.488-order", "retry.offer")
class appends_pcma_to_the_codecs_of_a_488:
    def codecs_after_488(self, response, codecs):
        return super().codecs_after_488(response, codecs) | {"PCMA/8000": 8}


@broken("TS 24.229 6.1.2", "call.several-codecs", "sdp.one-codec")
class narrowed_offer_keeps_a_static_codec_without_rtpmap(Narrowing):
    def edit(self, m):
        if m.kind == "UPDATE":
            m.sub_body(r"(RTP/AVP \d+)", r"\1 0")


# Retries and 380

@broken("TS 24.229 5.1.3.1", "retry.503-retry-after", "retry.after")
class registers_anew_to_get_round_retry_after:
    def wait_after(self, response):
        self.emergency = None
        return 0.3


@broken("TS 24.229 5.1.6.8.3", "redirect.emergency-invite", "invite.to")
class retargeted_emergency_invite_keeps_first_to(Retrying):
    def again(self, m):
        m["To"] = self.first["To"]


@broken("TS 24.229 5.1.6.8.1", "redirect.country-specific", "redirect.target")
class cuts_380_urn_after_the_first_subservice:
    def urn_after_380(self, response, urn):
        return ".".join(uri_of(response["Contact"]).split(".")[:2])


@broken("TS 24.229 5.1.2A.1.6", "retry.504-restoration", "retry.next-pcscf")
class registers_only_after_retrying_on_504:
    kept = None

    async def registration_for_call(self, demanded):
        self.kept = self.kept or await super().registration_for_call(demanded)
        return self.kept

    async def after_call(self, call):
        await self.register_for_emergency()


@broken("TS 24.229 5.1.2A.1.6", "retry.503-long", "retry.next-pcscf")
class sends_invite_to_next_pcscf_on_the_old_registration:
    def next_pcscf(self):
        self.pcscfs = self.pcscfs[1:] + self.pcscfs[:1]
        self.emergency.flow.pcscf = self.pcscfs[0]


@broken("RFC 3261 17.1.1.3", "redirect.generic-urn", "sip.ack", on="ACK failure")
def ack_of_380_keeps_only_the_first_route(m):
    m["Route"] = m.values("Route")[0]


@broken("RFC 3261 17.1.1.2", "retry.next-pcscf", "sip.ack")
class acknowledges_503_at_the_next_pcscf:
    async def new_flow(self):
        flow = await super().new_flow()
        acknowledge = flow.acknowledge

        async def astray(invite, ack):
            if ack.kind == "ACK failure":
                flow.pcscf = self.pcscfs[1]
            await acknowledge(invite, ack)

        flow.acknowledge = astray
        return flow


# Dialogs

@broken("RFC 3261 12.2.1.1", "call.release-by-ue", "sip.dialog", on="BYE")
def bye_is_from_the_tel_alias(m):
    m.sub("From", "<.*>", "<tel:+15555550123>")


@broken("RFC 3261 12.2.1.1", "ecall.msd-update", "sip.dialog")
class info_counts_on_from_a_second_counter(Updating):
    def edit(self, m):
        if m.kind == "INFO":
            m["CSeq"] = f"{m.number + 100} INFO"


@broken("RFC 3261 8.2.2.3", "call.registered", "sip.ack", on="ACK 2xx")
def ack_requires_sec_agree_that_the_invite_did_not(m):
    m["Require"] = "sec-agree"


@broken("RFC 3261 9.1", "call.cancel", "sip.cancel", on="CANCEL")
def cancel_is_addressed_to_the_dialled_number(m):
    m.uri = f"tel:112;phone-context={DOMAIN}"


@broken("RFC 3262 4", "call.reliable-progress", "sip.option-tags")
class prack_echoes_require_100rel(Preconditions):
    fields, status = {"Supported": "100rel"}, []

    def edit(self, m):
        super().edit(m)
        if m.kind == "PRACK":
            m["Require"] = "100rel"


@broken("TS 24.229 5.1.3.1", "call.forked", "call.second-answer")
class ends_second_answer_without_acknowledging_it(Forking):
    dismissed = False

    async def dismiss(self, dialog):
        if not self.dismissed:
            self.dismissed = True
            await self.end_dialog(dialog)


@broken("TS 24.229 5.1.2A.1.1", "ecall.msd-update", "location.access-network")
class answers_info_without_access_info(Updating):
    def edit(self, m):
        if m.kind == "200 INFO":
            del m["P-Access-Network-Info"]


# Callbacks

@broken("TS 24.229 5.1.2A.2", "callback.answered", "callback.response", on="180 INVITE")
def rings_with_p_early_media_inactive(m):
    m["P-Early-Media"] = "inactive"


@broken("RFC 3261 8.2.6.2", "callback.cancelled", "sip.response")
class terminates_callback_under_a_new_tag(Terminating):
    def edit(self, m):
        if m.kind == "487 INVITE":
            m.sub("To", "tag=.*", "tag=" + token())


@broken("RFC 3264 6", "callback.extensions", "sdp.answer", on="200 INVITE")
def answer_starts_at_an_ntp_time(m):
    m.sub_body("t=0 0", "t=3900000000 0")


@broken("RFC 3262 3", "callback.answered", "sip.response", on="180 INVITE")
def rings_reliably_though_not_offered(m):
    m.headers += [("Require", "100rel"), ("RSeq", "17")]


@broken("RFC 3261 12.1.1", "callback.answered", "sip.response", on="180 INVITE")
def ringing_strips_lr_from_record_route(m):
    m.sub("Record-Route", ";lr", "")


@broken("TS 24.229 6.1.3", "callback.no-codec", "sdp.answer")
class refusal_echoes_the_codec_that_it_lacks:
    async def answer(self):
        pass

    async def on_request(self, flow, request):
        if request.method != "INVITE":
            return await super().on_request(flow, request)
        response = request.response(488, "Not Acceptable Here")
        response["P-Access-Network-Info"] = self.access
        response.attach(bodies.sdp(0, bodies.formats(request.body)))
        flow.respond(request, response)


# eCall

@broken("TS 24.229 5.1.6.11.2", "ecall.automatic", "ecall.headers", on="INVITE sos")
def ecall_body_is_multipart_related_once_more(m):
    m.sub("Content-Type", "mixed", 'related;type="application/sdp"')


@broken("TS 24.229 5.1.6.11.2", "ecall.refused", "ecall.headers")
class second_ecall_has_empty_recv_info(Retrying):
    def again(self, m):
        m["Recv-Info"] = ""


@broken("TS 24.229 5.1.6.11.1", "ecall.603-manual", "ecall.urn")
class manual_ecall_is_redialled_as_automatic:
    async def place(self, registration, target, *rest):
        return await super().place(registration, target.replace("manual", "automatic") if self.calls else target, *rest)


@broken("TS 24.229 5.1.6.11.3", "ecall.msd-update-automatic", "ecall.headers")
class updated_msd_part_is_marked_info_package(Updating):
    def edit(self, m):
        if m.kind == "INFO":
            m.part("MSD")["Content-Disposition"] = "Info-Package"


@broken("TS 24.229 5.1.6.11.3", "ecall.unsupported-request", "ecall.unsupported")
class refusal_refers_to_its_own_part(Updating):
    def edit(self, m):
        if m.kind == "INFO":
            m.sub_body('ref="[^"]*"', f'ref="{m.parts[0]["Content-ID"][1:-1]}"')


# Timers

@broken("RFC 3261 17.1.1.2", "timer.retransmission", "timer.retransmission")
class invite_interval_stops_growing_at_one_second:
    def intervals(self, request):
        return [0.5] + [1] * 31 if request.method == "INVITE" else super().intervals(request)


@doubtful("RFC 3261 17.1.2.2", "timer.lost-bye", "timer.retransmission")
class repeats_bye_first_after_three_times_t1:
    def intervals(self, request):
        return [1.5, 3, 4, 4] if request.method == "BYE" else super().intervals(request)


@doubtful("RFC 3261 17.1.1.2", "timer.lost-ack", "sip.repeat")
class forgets_refused_transaction_once_acknowledged:
    async def new_flow(self):
        flow = await super().new_flow()
        acknowledge = flow.acknowledge

        async def once(invite, ack):
            await acknowledge(invite, ack)
            if ack.kind == "ACK failure":
                del flow.acks[invite.transaction]

        flow.acknowledge = once
        return flow


@broken("RFC 3261 9.1", "timer.retransmission", "sip.cancel")
class cancels_an_invite_that_nothing_has_answered:
    async def place(self, *arguments):
        self.spawn(self.lose_patience())
        return await super().place(*arguments)

    async def lose_patience(self):
        await asyncio.sleep(0.9)
        call = self.calls[-1]
        if not call.proceeding.is_set():
            call.proceeding.set()
            await call.give_up()
