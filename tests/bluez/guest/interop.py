"""`nsum nearby` against Bumble, which takes over the adapter that BlueZ has left off."""

import json
import signal
from functools import partial
from pathlib import Path

import observer
import reports
from bumble.device import Peer
from reports import JAZZ, KARATE
from sniffer import Sniffer
from stack import APP, failures, index

MAP_IN_HEADER = slice(14, 26)


def gatt(stack):
    stack.start(powered=[0])
    stack.nearby(0, JAZZ, "blind").event("running")
    advertisement, services = observer.describe(1)
    expected = json.loads(Path("/tests/gatt.json").read_text())
    assert advertisement == expected["advertisement"], advertisement
    assert expected["service"] in services, services


def ctrl_c(stack):
    stack.start(powered=[0])
    program = stack.nearby(0, JAZZ, "blind")
    program.event("running")
    observer.describe(1)
    assert observer.advertisements(1)
    program.process.send_signal(signal.SIGINT)
    program.finish()
    assert not observer.advertisements(1)
    assert stack.property(0, "LEAdvertisingManager1", "ActiveInstances") == "0"
    assert stack.property(0, "Adapter1", "Discovering") == "false"


def exchange(stack, role, scheme):
    stack.start(powered=[0])
    return meet_peer(stack, role, scheme, JAZZ, KARATE)


def least_mtu(stack):
    """Neither side raises the MTU: BlueZ would, on reading the central's services."""
    stack.start(powered=[0], settings="[General]\nReverseServiceDiscovery=false")
    sniffer = Sniffer(0)
    # The peer is a fork, and inherits this.
    request_mtu, Peer.request_mtu = Peer.request_mtu, keep_mtu
    try:
        remark = meet_peer(stack, "central", "nsum", "jazz chess", "jazz chess sushi")
    finally:
        Peer.request_mtu = request_mtu
    assert max(len(value.start) for value in sniffer.finish()) == 20
    return remark


async def keep_mtu(*_):
    pass


def start_peer(stack, role, scheme, their_text):
    command = [
        "/tests/peer/peer.py",
        "--transport",
        f"hci-socket:{index(1)}",
        "--role",
        role,
    ]
    command += ["--app", APP, "--scheme", scheme, "--card", "the peer's card"]
    command += ["--elements", reports.saved(reports.elements_file(their_text))]
    command += ["--map", reports.key_set_file(their_text)[MAP_IN_HEADER].hex()]
    return stack.run(*command)


def meet_peer(stack, role, scheme, our_text, their_text):
    peer = start_peer(stack, role, scheme, their_text)
    ours = stack.nearby(0, our_text, scheme, "--matches", "1", "--card", "our card")
    theirs = json.loads(peer.finish().out.read_text())
    [met] = ours.finish().events("met")
    reports.check(met["report"], our_text, their_text, scheme)
    assert met["confirmed"] and met["card"] == "the peer's card", met
    assert (theirs["code"], theirs["introduction"]) == (met["code"], "our card"), theirs
    assert theirs["keys"] == len(reports.keys(their_text, scheme)), theirs
    assert theirs["shared_keys"] == met["report"]["shared_keys"], theirs
    return f"failed attempts: {failures(ours)}"


CASES = {"gatt": gatt, "ctrl-c": ctrl_c, "bumble-mtu-23": least_mtu} | {
    f"bumble-{role}-{scheme}": partial(exchange, role=role, scheme=scheme)
    for role in ("central", "peripheral")
    for scheme in ("nsum", "blind")
}
