"""The peer against a running library, whose radio is a pair of pipes."""

import json
import os
import queue
import subprocess
import threading
import time
from contextlib import closing
from dataclasses import replace

import key_set
import pytest
from errors import Code, Refusal
from exchange import Plan, Settings
from handshake import pre_shared_key
from link import Link
from schemes import Blind
from test_peer import ROOT, nsum

import blind

PHONE = os.environ.get("NSUM_PHONE", ROOT / "target/debug/examples/piped_phone")
APP = "org.example.test"
CARD = "the phone's card"
# It only turns a hang into a failure.
LIMIT_SECONDS = 60

both_roles = pytest.mark.parametrize("dialler", [True, False])


@both_roles
@pytest.mark.parametrize(("version", "flags"), [(1, ["--plain"]), (2, [])])
def test_meeting_gives_both_the_same_result(dialler, version, flags):
    with closing(Phone(*flags)) as phone:
        report = phone.meet(settings(dialler, versions=(1, version)))
        assert (report.version, report.introduction) == (version, CARD)
        assert report.shared_keys == len(omegas("chess")[0])
        assert phone.event("met") == [report.shared_keys, report.code, "our card"]


@both_roles
def test_filler_crosses_and_then_private_interests_once_both_agree(dialler):
    first = settings(dialler, static=bytes(range(32)), consents=False)
    ours = tuple(map(blind.private_input, omegas("tarot salsa")))
    with closing(Phone()) as phone:
        assert phone.meet(first).introduction is None
        assert phone.event("met")[2] is None
        again = replace(first, dialler=True, reported=True)
        assert phone.meet(again).plan == Plan.CATCH_UP

        report = phone.meet(replace(again, private=ours))
        assert (report.plan, report.shared_keys) == (Plan.PRIVATE, 1)
        assert phone.event("private") == ["tarot"]
        assert phone.meet(replace(again, private=ours)).plan == Plan.CATCH_UP


@pytest.mark.parametrize(
    ("change", "code", "failure"),
    [
        ({"versions": (1, 1)}, Code.NO_VERSION_IN_COMMON, "Refused(Version)"),
        ({"psk": bytes(32)}, Code.ANOTHER_APP_OR_CIRCLE, "Refused(Stranger)"),
    ],
)
def test_old_peer_is_refused_and_outsider_knows_its_decoy(change, code, failure):
    with closing(Phone()) as phone:
        with pytest.raises(Refusal) as refusal:
            phone.meet(settings(True, **change))
        assert (refusal.value.code, phone.event("failed")) == (code, failure)


def test_library_knows_our_decoy():
    with closing(Phone()) as phone:
        phone.carry(settings(False, psk=bytes(32)))
        assert phone.event("failed") == "RefusedByPeer(Stranger)"


class Phone:
    def __init__(self, *flags):
        interests = ["--open", "chess,origami", "--private", "tarot,falconry"]
        self._process = subprocess.Popen(
            [PHONE, APP, *interests, *flags],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        self._events, self._air = queue.Queue(), queue.Queue()
        threading.Thread(target=self._read, daemon=True).start()
        while not self.event("status").startswith("Running"):
            pass

    def close(self):
        self._process.stdin.close()
        assert self._process.wait(LIMIT_SECONDS) == 0

    def event(self, kind):
        while kind not in (event := self._events.get(timeout=LIMIT_SECONDS)):
            pass
        return event[kind]

    def meet(self, settings):
        return self.carry(settings).result()

    def carry(self, settings):
        """Runs one link until either side hangs up."""
        self._say("call" if settings.dialler else "seen")
        if not settings.dialler:
            assert self._air.get(timeout=LIMIT_SECONDS) == "dial"
        link = Link(settings, Blind(omegas("chess jazz")), time.monotonic())
        while not link.closed:
            for value in link.poll(time.monotonic(), 244):
                self._say(f"value {value.hex()}")
            try:
                word, _, value = self._air.get(timeout=0.05).partition(" ")
            except queue.Empty:
                continue
            if word == "end":
                break
            link.receive(bytes.fromhex(value), time.monotonic())
        self._say("end")
        return link

    def _say(self, line):
        print(line, file=self._process.stdin, flush=True)

    def _read(self):
        for line in self._process.stdout:
            if line.startswith("event "):
                self._events.put(json.loads(line.removeprefix("event ")))
            else:
                self._air.put(line.strip())


def settings(dialler, **changes):
    map_id = key_set.read(nsum("encrypt", "--level", "1", "--text", "chess")).map_id
    psk = pre_shared_key(APP, None)
    return replace(Settings(dialler, psk, map_id, "our card"), **changes)


def omegas(text):
    listing = json.loads(nsum("elements", "--json", "--text", text))
    return [element["integers"] for element in listing["elements"]]
