"""Batch 5, broken in what the UE does or when."""
import asyncio

from batch2_parts import Forking, Preconditions
from batch3_parts import Updating
from batch4_parts import DISCOVERY, Publishing
from flow import sibling
from traits import broken


@broken("RFC 3261 8.1.1.7", "call.registered", "sip.unique")
class invite_reuses_branch_of_register:
    def edit(self, m):
        if m.kind == "REGISTER sos":
            self.via = m["Via"]
        elif m.kind == "INVITE sos":
            m["Via"] = self.via


@broken("RFC 3261 9.1", "timer.retransmission", "sip.cancel")
class cancels_before_any_response:
    def edit(self, m):
        if m.kind == "INVITE sos":
            self.spawn(self.cancel(self.calls[-1]))

    async def cancel(self, call):
        await asyncio.sleep(4)
        if not call.proceeding.is_set():
            await call.flow.request(sibling(call.invite, "CANCEL", "CANCEL"))


@broken("RFC 3261 17.1.1.2", "timer.retransmission", "timer.retransmission")
class triples_its_intervals:
    def intervals(self, request):
        return [self.t1 * 3**n for n in range(4)] if request.method == "INVITE" else super().intervals(request)


@broken("TS 24.229 5.1.6.8.1", "redirect.unmapped-urn", "redirect.target")
class keeps_generic_urn_after_380:
    def urn_after_380(self, response, urn):
        return urn


@broken("TS 24.229 5.1.3.1", "redirect.action", "invite.registered")
class ignores_action_of_380:
    async def registration_for_call(self, demanded):
        return self.normal


@broken("TS 24.229 6.1.1", "call.release-by-ue", "invite.offer")
class bye_with_sdp:
    def edit(self, m):
        if m.kind == "BYE":
            m.attach(self.calls[-1].invite.part("sdp"))


@broken("RFC 3261 17.2.2", "timer.lost-messages", "sip.repeat")
class answers_bye_with_two_statuses:
    async def on_request(self, flow, request):
        await super().on_request(flow, request)
        if request.method == "BYE":
            self.calls[-1].respond(request, 500, "Server Internal Error")
            self.calls[-1].respond(request, 200, "OK")


@broken("TS 24.229 6.1.2", "call.registered", "sdp.preconditions")
class preconditions_without_remote_segment(Preconditions):
    status = [line for line in Preconditions.status if "remote" not in line]


@broken("RFC 3261 12.2.1.1", "call.forked", "sip.dialog")
class second_bye_repeats_cseq_of_invite(Forking):
    async def end_dialog(self, dialog):
        await dialog.flow.request(dialog.request("BYE", number=dialog.invite.number))


@broken("TS 24.229 5.1.6.11.3 1b", "ecall.msd-update", "ecall.headers")
class updated_msd_as_whole_body(Updating):
    def edit(self, m):
        if m.kind == "INFO":
            part, m.parts = m.part("MSD"), []
            m["Content-Type"], m["Content-ID"], m.body = part["Content-Type"], part["Content-ID"], part.body


@broken("TS 24.229 5.1.6.11.3 2b", "ecall.unsupported-request", "ecall.unsupported")
class refusal_names_another_action(Updating):
    def edit(self, m):
        if m.kind == "INFO":
            m.sub_body("send-data", "honk")


@broken("TS 24.229 5.1.2A.1.1", "ecall.msd-update-automatic", "location.access-network")
class info_without_access_info(Updating):
    def edit(self, m):
        if m.kind == "INFO":
            del m["P-Access-Network-Info"]


@broken("TS 24.229 5.1.6.12.3", "location.on-request", "location.publish", **DISCOVERY)
class publishes_no_location_though_known(Publishing):
    def edit(self, m):
        if m.kind == "PUBLISH":
            m.sub_body("<gp:geopriv>.*</gp:geopriv>", "")


@broken("TS 24.229 5.1.6.12.3", "location.on-request-unknown", "location.publish", **DISCOVERY)
class publishes_without_body(Publishing):
    def edit(self, m):
        if m.kind == "PUBLISH":
            del m["Content-Type"]
            m.body = ""
