"""UEs that take a moment after their call has ended, and then do something more."""
import asyncio

from traits import broken, legal

MOMENT = 0.2  # far longer than imssim takes to end a case


class Afterwards:
    async def after_call(self, call):
        self.spawn(self.later(call))

    async def later(self, call):
        await asyncio.sleep(MOMENT)
        await self.act(call)


@broken("TS 24.229 5.1.6.6", "call.registered call.release-by-ue call.release-by-psap ecall.manual", "register.no-deregistration")
class DeregistersAMomentAfterAnyCall(Afterwards):
    async def act(self, call):
        request = call.registration.request()
        request["Contact"] += ";expires=0"
        await call.flow.request(request)


@broken("TS 24.229 5.1.6.4", "call.registered call.release-by-ue call.release-by-psap", "register.no-refresh")
class RefreshesAMomentAfterAnyCall(Afterwards):
    async def act(self, call):
        await call.registration.register()


@legal("TS 24.229 5.1.1.4.1", "call.registered call.release-by-ue")
class RefreshesNormalRegistrationAMomentAfterAnyCall(Afterwards):
    async def act(self, call):
        await self.normal.register()


@legal("TS 24.229 5.1.6.1", "call.registered call.release-by-psap call.anonymous")
class CallsAgainAMomentAfterThePSAPHangsUp(Afterwards):
    async def act(self, call):
        if len(self.calls) == 1:
            self.dial("112")


@broken("TS 24.229 5.1.6.6", "call.registered", "register.no-deregistration")
class DeregistersAMomentAfterItsSecondCall(CallsAgainAMomentAfterThePSAPHangsUp):
    async def act(self, call):
        await super().act(call)
        if len(self.calls) == 2:
            await DeregistersAMomentAfterAnyCall.act(self, call)


@broken("RFC 3261 13.2.2.4", "call.registered", "sip.ack")
class CallsAgainAndSendsNoAck(CallsAgainAMomentAfterThePSAPHangsUp):
    def wire(self, message, text):
        return "" if message.method == "ACK" and len(self.calls) == 2 else text


@legal("TS 24.229 5.1.6.1", "call.registered")
class CallsAgainUntilTheUserHangsUp(Afterwards):
    async def act(self, call):
        if not self.abandoned:
            self.dial("112")


@broken("TS 24.229 5.1.6.4", "call.cancel", "register.no-refresh")
class RefreshesAMomentAfterItsCancel(RefreshesAMomentAfterAnyCall):
    async def release(self, call):
        await super().release(call)
        await self.after_call(call)
