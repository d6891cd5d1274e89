"""A model-written UE that shares nothing with imssim, behind the http driver.

    main.py          prints the table of traits as JSON
    main.py TRAIT    prints the driver's URL, and serves it until standard input ends
"""
import asyncio
import json
import random
import sys

import traits
from message import parse
from phone import FACTS


async def perform(ue, verb, argument, pcscfs):
    """Returns the status and the body of the response."""
    if verb == "reset":
        await ue.reset(pcscfs)
    elif verb == "prepare":
        wanted = json.loads(argument)
        if not wanted.keys() <= FACTS.keys() or wanted.get("access") not in (None, ue.declared["access"]):
            return 501, ""
        await ue.reset(pcscfs, ue.facts | wanted)
    elif verb == "dial":
        ue.dial(argument)
    elif verb == "ecall" and argument != "test":
        ue.start(ue.call_for_help("urn:service:sos.ecall." + argument))
    elif verb == "answer":
        await asyncio.wait_for(ue.answer(), 10)
    elif verb == "hangup":
        await ue.hangup()
    elif verb == "state":
        return 200, ue.state()
    elif verb != "healthz":
        return 501, ""
    return 200, ""


async def serve(ue):
    async def handle(reader, writer):
        request = parse((await reader.readuntil(b"\r\n\r\n")).decode())
        argument = (await reader.readexactly(int(request["Content-Length"] or 0))).decode().strip()
        pcscfs = [(a.rpartition(":")[0], int(a.rpartition(":")[2])) for a in request.values("Imssim-Pcscf")]
        status, body = await perform(ue, request.uri[1:], argument, pcscfs)
        writer.write(f"HTTP/1.1 {status} -\r\nConnection: close\r\nContent-Length: {len(body)}\r\n\r\n{body}".encode())
        writer.close()

    server = await asyncio.start_server(handle, "127.0.0.1", 0)
    print("http://%s:%d" % server.sockets[0].getsockname(), flush=True)
    await asyncio.to_thread(sys.stdin.read)
    await ue.reset([], {"sim": False})


if __name__ == "__main__":
    table = traits.load()
    if len(sys.argv) == 1:
        json.dump([row for _, row in table.values()], sys.stdout)
    else:
        random.seed(sys.argv[1])  # so that no verdict comes and goes by chance
        phone, row = table[sys.argv[1]]
        asyncio.run(serve(phone(row["lab"]["ue"])))
