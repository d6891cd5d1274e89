"""Batch 4, broken in what the UE does or when."""
from batch2_parts import Forking, Preconditions
from batch3_parts import Terminating, Updating
from batch4_parts import DISCOVERY, Narrowing, Publishing
from traits import broken


@broken("TS 24.229 5.1.6.12.3", "location.on-request", "location.publish", **DISCOVERY)
class publishes_outside_the_dialog(Publishing):
    def edit(self, m):
        if m.kind == "PUBLISH":
            m.sub("To", ";tag=.*", "")
            m["Call-ID"] += "-new"


@broken("TS 24.229 5.1.6.12.3, RFC 3903 4", "location.on-request", "location.publish", **DISCOVERY)
class publishes_without_event(Publishing):
    def edit(self, m):
        if m.kind == "PUBLISH":
            del m["Event"]


@broken("TS 24.229 5.1.6.8.3 10", "location.on-request", "location.discovery", **DISCOVERY)
class discovery_without_accept(Publishing):
    def edit(self, m):
        if m.kind == "INVITE sos":
            m.sub("Accept", ", application/vnd.*", "")


@broken("TS 24.229 5.1.6.11.3 1a", "ecall.msd-update", "ecall.update")
class update_without_info_package(Updating):
    def edit(self, m):
        if m.kind == "INFO":
            del m["Info-Package"]


@broken("TS 24.229 5.1.6.11.3 2b", "ecall.unsupported-request", "ecall.unsupported")
class refusal_refers_to_another_request(Updating):
    def edit(self, m):
        if m.kind == "INFO":
            m.sub_body('ref="', 'ref="x')


@broken("TS 24.229 6.1.2, RFC 3264 8", "call.several-codecs", "sdp.modification")
class new_offer_keeps_its_version(Narrowing):
    def edit(self, m):
        if m.kind == "UPDATE":
            m.sub_body(" 2 IN IP4", " 1 IN IP4")


@broken("TS 24.229 6.1.2", "call.registered", "sdp.preconditions")
class preconditions_without_current_status(Preconditions):
    status = Preconditions.status[2:]


@broken("TS 24.229 5.1.3.1 1", "call.forked", "call.second-answer")
class ends_second_answer_without_ack(Forking):
    ending = False

    async def dismiss(self, dialog):
        if not self.ending:
            self.ending = True
            await self.end_dialog(dialog)


@broken("RFC 3261 8.2.6.2", "callback.cancelled", "sip.response")
class termination_with_cseq_of_cancel(Terminating):
    def edit(self, m):
        if m.kind == "487 INVITE":
            m.sub("CSeq", "INVITE", "CANCEL")


@broken("RFC 3261 17.1.1.2", "timer.retransmission", "timer.retransmission")
class caps_invite_repeats_at_one_second:
    def intervals(self, request):
        return [self.t1] + [2 * self.t1] * 31 if request.method == "INVITE" else super().intervals(request)


@broken("TS 24.229 5.1.6.8.3 3", "redirect.contact-urn", "invite.to")
class retargets_but_keeps_generic_to:
    def edit(self, m):
        if m.kind == "INVITE sos":
            m["To"] = "<urn:service:sos>"
