"""Sound UEs whose timers are longer than the lab's patience, or that are slow to reply."""
import asyncio

from batch3_parts import Terminating
from traits import legal


@legal("RFC 3261 17.2.1, TS 24.229 7.7", "callback.cancelled callback.lost-messages", timers={"t1": "2s"})
class repeats_its_final_response_with_the_usual_t1(Terminating):
    t1 = 2


@legal("RFC 3261 17.2.1, TS 24.229 7.7", "callback.cancelled callback.lost-messages", timers={})
class repeats_its_final_response_with_an_undeclared_t1(Terminating):
    t1 = 2


@legal("TS 24.229 5.1.6.8.1", "timer.emerg-request", transport="tcp", timers={"emerg_request": "5s"})
class waits_in_silence_for_emerg_request:
    async def place(self, *arguments):
        try:
            return await asyncio.wait_for(super().place(*arguments), 5)
        except asyncio.TimeoutError:
            self.calls[-1].end()

    def intervals(self, request):
        return [64 * self.t1]


@legal("RFC 3261 13.3.1.4", "call.registered", respond="30s")
class acknowledges_after_nine_seconds:
    async def new_flow(self):
        flow = await super().new_flow()
        acknowledge = flow.acknowledge

        async def slowly(*messages):
            await asyncio.sleep(9)
            await acknowledge(*messages)

        flow.acknowledge = slowly
        return flow
