#!/usr/bin/env python3
"""An imssim exec driver for the baresip softphone. See README.md."""

import json
import os
import re
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

UNSUPPORTED = 3
USER, PASSWORD, DOMAIN = "baresip", "secret", "ims.mnc001.mcc001.3gppnetwork.org"
MODULES = os.environ.get("BARESIP_MODULES", "/usr/lib/baresip/modules")

WORK = Path("work").resolve()  # baresip's settings, log and recordings
PORT, PID = WORK / "control-port", WORK / "pid"

CONFIG = """\
sip_listen {host}:0
net_interface {address}
audio_source ausine,440
ausrc_srate 48000
ausrc_channels 2
audio_player aubridge,speaker
audio_alert aubridge,ringer
snd_path {work}
ctrl_tcp_listen 127.0.0.1:{port}
module_path {modules}
module amr.so
module g711.so
module ausine.so
module aubridge.so
module sndfile.so
module_tmp uuid.so
module_tmp account.so
module_app menu.so
module_app ctrl_tcp.so
"""


def command(name, params=""):
    """Sends one command to ctrl_tcp, which speaks JSON in netstrings."""
    request = json.dumps({"command": name, "params": params}).encode()
    with socket.create_connection(("127.0.0.1", int(PORT.read_text())), timeout=10) as control:
        control.sendall(b"%d:%s," % (len(request), request))
        stream = control.makefile("rb")
        while length := b"".join(iter(lambda: stream.read(1).strip(b":"), b"")):
            message = json.loads(stream.read(int(length) + 1)[:-1])
            if not message.get("response"):
                continue  # an event
            if not message["ok"]:
                sys.exit(f"baresip refused {name}: {message['data']}")
            return message["data"]
    raise ConnectionError("baresip closed the connection")


def calls():
    return sum(map(int, re.findall(r"calls \((\d+)\)", command("listcalls"))))


def running():
    try:
        calls()
    except OSError:
        return False
    return True


def wait_until(what, condition):
    deadline = time.monotonic() + 20
    while not condition():
        if time.monotonic() > deadline:
            sys.exit(f"baresip did not {what}: see {WORK / 'log'}")
        time.sleep(0.05)


def configure(pcscf):
    host, _, port = pcscf.rpartition(":")
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    with socket.socket(family, socket.SOCK_DGRAM) as route, socket.socket() as control:
        route.connect((host.strip("[]"), int(port)))  # sends nothing, but finds our address
        address = route.getsockname()[0]
        control.bind(("127.0.0.1", 0))
        free = control.getsockname()[1]
    WORK.mkdir(exist_ok=True)
    PORT.write_text(str(free))
    ours = f"[{address}]" if family == socket.AF_INET6 else address
    (WORK / "config").write_text(CONFIG.format(host=ours, address=address, work=WORK, port=free, modules=MODULES))
    (WORK / "accounts").write_text(f'<sip:{USER}@{DOMAIN}>;auth_pass={PASSWORD};outbound="sip:{pcscf}";regint=600\n')
    return "-6" if family == socket.AF_INET6 else "-4"


def launch(arguments):
    """Starts baresip under a child that ends it when imssim has gone."""
    imssim = os.getppid()
    if os.fork():
        return
    os.setsid()
    log = os.open(WORK / "log", os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o644)
    os.dup2(log, 1)
    os.dup2(log, 2)
    baresip = subprocess.Popen(["baresip", *arguments], stdin=subprocess.DEVNULL)
    try:
        PID.write_text(str(baresip.pid))
        while baresip.poll() is None:
            os.kill(imssim, 0)
            time.sleep(0.2)
    except ProcessLookupError:
        pass
    finally:
        baresip.kill()
    sys.exit()


def reset():
    if running():
        os.kill(int(PID.read_text()), signal.SIGKILL)  # told to quit, it would see out its transactions
        wait_until("stop", lambda: not running())
    family = configure(os.environ["IMSSIM_PCSCF"].split(",")[0])
    launch([family, "-f", WORK])
    wait_until("start", running)


def dial(number):
    # As typed. A driver that turned 112 into a URN would earn baresip's verdict for it.
    command("dial", f"sip:{number}@{DOMAIN}")


def answer():
    wait_until("ring", calls)
    command("accept")


def hangup():
    for _ in range(calls()):
        command("hangup")


def state():
    if not running():
        print("unknown")
    else:
        print("ims" if calls() else "idle")  # it has no CS to fall back on


if __name__ == "__main__":
    verbs = {verb.__name__: verb for verb in (reset, dial, answer, hangup, state)}
    if len(sys.argv) < 2:
        sys.exit("usage: drive.py VERB [ARGUMENT]")
    if sys.argv[1] not in verbs:
        sys.exit(UNSUPPORTED)
    try:
        verbs[sys.argv[1]](*sys.argv[2:])
    except OSError as error:
        sys.exit(f"cannot drive baresip: {error}")
