"""UEs for the cases that offer extensions, lose a request, or offer a codec that nobody has."""
import asyncio

import bodies
from batch2_parts import Preconditions
from call import Call, Incoming
from message import param, uri_of
from traits import broken, doubtful, legal


class Offered(Incoming):
    """A callback that has had no response yet."""

    def __init__(self, ue, flow, invite):
        Call.__init__(self, ue, flow, ue.normal)
        self.invite, self.call_id, self.routes = invite, invite["Call-ID"], invite.values("Record-Route")
        self.local, self.remote = f"{invite['To']};tag={self.tag}", invite["From"]
        self.target = uri_of(invite["Contact"])


class Prepared(Offered):
    """A callback whose offer is answered before it rings."""
    version = 0

    def describe(self, local, remote):
        offered = bodies.formats(self.invite.body)
        part = bodies.sdp(self.audio.port, {name: offered[name] for name in ("AMR-WB/16000", "telephone-event/16000")})
        self.version += 1
        part.sub_body(" 1 IN IP4", f" {self.version} IN IP4")
        status = [f"curr:qos local {local}", f"curr:qos remote {remote}",
                  "des:qos mandatory local sendrecv", "des:qos mandatory remote sendrecv"]
        part.body += "".join(f"a={line}\r\n" for line in status + ["conf:qos remote sendrecv"] * (remote == "none"))
        self.latest = part
        return part

    async def answer(self):
        self.respond(self.invite, 200, "OK", *self.ue.repeated_sdp(self))
        self.established = True
        self.audio.start(self.invite.body)


class Extended:
    """Takes a callback with 183, PRACK, UPDATE and 180, and agrees to its session timer."""
    first_rseq, step, pace = 2**31 - 1, 1, 0

    def repeated_sdp(self, call):
        return []

    def edit(self, m):
        if m["Allow"]:
            m["Allow"] += ", PRACK"
        if m.body and (m.status or m.method == "UPDATE"):
            m.add("Require", "precondition")
        if m.status in (180, 183):
            m.add("Require", "100rel")
            m["RSeq"] = str(self.first_rseq + self.step * (m.status == 180))
        if m.kind == "200 INVITE":
            m.headers += [("Supported", "timer"), ("Require", "timer"), ("Session-Expires", "1800;refresher=uac")]

    async def on_request(self, flow, request):
        if request.method == "INVITE":
            call = Prepared(self, flow, request)
            self.calls.append(call)
            call.first = call.describe("none", "none")
            call.respond(request, 183, "Session Progress", call.first)
        elif request.method in ("PRACK", "UPDATE"):
            await asyncio.sleep(self.pace)
            if request.transaction not in flow.servers:
                await getattr(self, "on_" + request.method.lower())(self.calls[-1], request)
        else:
            await super().on_request(flow, request)

    async def on_prack(self, call, prack):
        call.respond(prack, 200, "OK")

    async def on_update(self, call, update):
        call.respond(update, 200, "OK", call.describe("sendrecv", "sendrecv"))
        await asyncio.sleep(self.pace)
        call.respond(call.invite, 180, "Ringing")


@legal("TS 24.229 5.1.4.1", "callback.extensions")
class ignores_every_extension:
    pass


@legal("TS 24.229 5.1.4.1", "callback.extensions")
class takes_every_extension(Extended):
    pass


@legal("TS 24.229 5.1.4.1", "callback.extensions")
class takes_every_extension_slowly(Extended):
    pace = 2


@legal("RFC 3261 13.2.1", "callback.extensions")
class repeats_its_first_answer_after_an_update(Extended):
    def repeated_sdp(self, call):
        return [call.first]


@legal("RFC 3261 13.2.1", "callback.extensions")
class repeats_its_latest_answer(Extended):
    def repeated_sdp(self, call):
        return [call.latest]


@legal("RFC 3311 5.2", "callback.extensions")
class crosses_the_update_with_its_own(Extended):
    crossed = False

    async def on_update(self, call, update):
        if self.crossed:
            return await super().on_update(call, update)
        self.crossed, own = True, call.request("UPDATE")
        own["Contact"] = call.contact
        own.attach(call.describe("none", "none"))
        await call.flow.request(own)
        call.respond(update, 491, "Request Pending")


@legal("RFC 4028 9", "callback.extensions", on="200 INVITE")
def refreshes_the_callback_itself(m):
    m.headers += [("Supported", "timer"), ("x", "1800 ; Refresher=UAS")]


@doubtful("TS 24.229 5.1.4.1", "callback.extensions", "callback.session-timer", on="200 INVITE")
def lowers_the_session_interval(m):
    m.headers += [("Require", "timer"), ("Session-Expires", "900;refresher=uac")]


@doubtful("TS 24.229 5.1.4.1", "callback.extensions", "callback.preconditions")
class confirms_its_resources_unasked(Extended):
    async def on_update(self, call, update):
        call.respond(update, 200, "OK", call.describe("none", "sendrecv"))
        own = call.request("UPDATE")
        own["Contact"] = call.contact
        own.attach(call.describe("sendrecv", "sendrecv"))
        await call.flow.request(own)
        call.respond(call.invite, 180, "Ringing")


@broken("RFC 4028 9", "callback.extensions", "callback.session-timer", on="200 INVITE")
def raises_the_session_interval(m):
    m.headers += [("Require", "timer"), ("Session-Expires", "3600;refresher=uac")]


@broken("RFC 4028 9", "callback.extensions", "callback.session-timer", on="200 INVITE")
def leaves_the_refresh_to_the_caller_without_require(m):
    m["Session-Expires"] = "1800;refresher=uac"


@broken("RFC 3262 3", "callback.extensions", "callback.reliable", on="180")
def requires_100rel_without_rseq(m):
    m["Require"] = "100rel"


@broken("RFC 3262 3", "callback.extensions", "callback.reliable")
class keeps_its_rseq(Extended):
    step = 0


@broken("RFC 3262 3", "callback.extensions", "callback.reliable")
class refuses_the_prack(Extended):
    async def on_prack(self, call, prack):
        call.respond(prack, 481, "Call/Transaction Does Not Exist")


@broken("TS 24.229 5.1.4.1", "callback.extensions", "callback.preconditions")
class answers_the_update_without_require(Extended):
    def edit(self, m):
        super().edit(m)
        if m.kind == "200 UPDATE":
            del m["Require"]


@broken("RFC 3312 5.2", "callback.extensions", "callback.preconditions")
class weakens_the_callers_precondition(Extended):
    def edit(self, m):
        super().edit(m)
        if m.status == 183:
            m.sub_body("mandatory remote", "optional remote")


class Refusing:
    """Refuses a callback whose codecs it lacks."""
    status = 488, "Not Acceptable Here"

    def capabilities(self):
        return [bodies.sdp(0, bodies.CODECS | bodies.EVENTS)]

    async def on_request(self, flow, request):
        if request.method != "INVITE" or param(request["To"], "tag"):
            return await super().on_request(flow, request)
        self.offered = Offered(self, flow, request)
        self.consider()

    def consider(self):
        self.offered.respond(self.offered.invite, *self.status, *self.capabilities())


@legal("TS 24.229 6.1.3, RFC 3264 9", "callback.no-codec")
class lists_its_codecs_on_port_zero(Refusing):
    pass


@legal("TS 24.229 6.1.3", "callback.no-codec")
class reads_the_offer_when_the_user_answers(Refusing):
    def consider(self):
        self.offered.respond(self.offered.invite, 180, "Ringing")

    async def answer(self):
        super().consider()


@broken("TS 24.229 6.1.3", "callback.no-codec", "sdp.answer")
class refuses_a_codec_with_606(Refusing):
    status = 606, "Not Acceptable"


@broken("TS 24.229 6.1.3", "callback.no-codec", "sdp.answer")
class blames_the_address_for_a_codec(Refusing):
    def capabilities(self):
        return []

    def edit(self, m):
        if m.status == 488:
            m["Warning"] = '301 ue.example "Incompatible network address format"'


@legal("RFC 3261 17.1.2.2, TS 24.229 7.7", "timer.lost-bye", timers={"t1": "2s"})
class repeats_its_bye_after_two_seconds:
    t1 = 2


@legal("RFC 3261 17.1.2.2", "timer.lost-bye", timers={})
class repeats_its_bye_with_an_undeclared_t1:
    t1 = 2


@broken("RFC 3261 17.1.2.2", "timer.lost-bye", "timer.retransmission")
class sends_its_bye_once:
    def intervals(self, request):
        return [] if request.method == "BYE" else super().intervals(request)


class Reliable(Preconditions):
    """Supports 100rel, and no preconditions."""
    fields, status = {"Supported": "100rel"}, []


@legal("RFC 3262 4", "call.reliable-progress")
class pracks_without_preconditions(Reliable):
    pass


@legal("RFC 3262 4", "call.reliable-progress")
class pracks_with_preconditions_that_are_met(Preconditions):
    pass


@legal("RFC 3262 4", "call.reliable-progress")
class pracks_only_the_third_copy(Reliable):
    copies = 0

    def hear(self, call, response):
        self.copies += response.status == 180
        return self.copies > 2 and super().hear(call, response)


@broken("RFC 3262 4", "call.reliable-progress", "sip.prack", on="INVITE sos")
def supports_100rel_and_has_no_prack(m):
    m["Supported"] = "100rel"


@broken("RFC 3262 7.2", "call.reliable-progress", "sip.prack")
class pracks_with_the_wrong_method(Reliable):
    def edit(self, m):
        super().edit(m)
        if m.method == "PRACK":
            m.sub("RAck", "INVITE", "PRACK")
