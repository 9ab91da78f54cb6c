"""The peer against the documents' examples, the library's recordings, `nsum` and itself."""

import asyncio
import json
import os
import random
import subprocess
from pathlib import Path

import frames
import key_set
import oprf
import peer
import pytest
from bumble.controller import Controller
from bumble.device import Device
from bumble.hci import Address
from bumble.link import LocalLink
from bumble.transport.common import AsyncPipeSink
from errors import Code, LinkFailed, Refusal, Violation
from exchange import Report, Settings
from frames import Ack, Data
from handshake import Channel, commitment, link_secret, pre_shared_key
from link import Link
from messages import Hello, Kind, Standing, read_card, read_data
from records import Reader, Splitter
from schemes import Blind, NSum
from stream import Receiver

import blind

ROOT = Path(__file__).parents[3]
NSUM = os.environ.get("NSUM", ROOT / "target/debug/nsum")
SECRET = b"0123456789abcdef"
PSK = pre_shared_key("org.example.test", SECRET)
MAP = bytes(range(12))
# Powers of two, whose sums all differ: 50 and 30 integers, of which 20 are shared.
SCHEMES = {
    "nsum": (lambda: NSum(powers(0, 50), MAP, 3), lambda: NSum(powers(30, 60), MAP, 3)),
    "blind": (lambda: Blind(powers(0, 50)), lambda: Blind(powers(30, 60))),
}
COUNTS = {
    "nsum": [(19_600, 4060, 1140), (4060, 19_600, 1140)],
    "blind": [(50, 33, 20), (30, 65, 20)],
}


def test_frames_are_the_documents_examples():
    data, ack = Data(7, b"\xee"), Ack(0x10203, 48, True, ((5, 265),))
    for frame, text in [(data, "00 00 07 ee"), (ack, "41 02 03 b0 00 05 01 09")]:
        assert frame.encode() == bytes.fromhex(text)
        assert frames.decode(bytes.fromhex(text)) == [frame]
    assert frames.decode(bytes.fromhex("81 02 03 30 00 00 07 ee")) == [
        Ack(0x10203, 48),
        data,
    ]
    assert frames.decode(ack.encode()[:-1]) == [Ack(0x10203, 48, True)]
    assert frames.is_goodbye(b"\xc1\0") and not frames.is_goodbye(b"\xbf")
    assert frames.position(3, 2**22 - 5) == 2**22 + 3


def test_sizes_and_link_secret_are_the_documents():
    for integers, size, total in [
        (86, 97, 13_386),
        (400, 417, 57_546),
        (4096, 4097, 573_580),
    ]:
        assert blind.padded(integers) == size
        assert 2 * (32 * size + blind.response_length(size, size)) == total
    assert list(filter(blind.is_padded, range(330))) == [*range(17, 258, 16), 289, 321]
    assert link_secret(SECRET).hex() in (ROOT / "docs/blind.md").read_text()


def test_oprf_gives_the_first_vector_of_rfc_9497():
    key = bytes.fromhex(
        "5ebcea5ee37023ccb9fc2d2019f9d7737be85591ae8652ffa9ef0f4d37063b0e"
    )
    scalar = bytes.fromhex(
        "64d37aed22a27f5191de1c1d69fadb899d8862b58eb4220029e036ec4c1f6706"
    )
    blinded = oprf.blind(b"\0", scalar)
    assert (
        blinded.hex()
        == "609a0ae68c15a3cf6903766461307e5c8bb2f95e7e6550e1ffa2dc99e412803c"
    )
    output = oprf.finalize(b"\0", scalar, oprf.blind_evaluate(key, blinded))
    assert output == oprf.evaluate(key, b"\0")
    assert output.hex() == (
        "527759c3d9366f277d8c6020418d96bb393ba2afb20ff90df23fb7708264e2f3"
        "ab9135e3bd69955851de4b1f9fe8a0973396719b7912ba9ee8aa7d0b5e24bcf6"
    )
    for element in [
        bytes(32),
        b"\xff" * 32,
        blinded[:-1] + bytes([blinded[-1] | 0x80]),
    ]:
        with pytest.raises(Violation):
            oprf.deserialize_elements(element)


@pytest.mark.filterwarnings("ignore:One of ephemeral keypairs is already set")
@pytest.mark.parametrize("name", ["n-sum-v1", "blind-v1", "blind-v2"])
def test_recording_decrypts_and_parses_in_full(name):
    (opening, third, *dialled), (answer, *answered), code = recording(name)
    dialler, listener = (
        Channel(
            dialler=byte == 0x10,
            versions=opening[:2],
            psk=PSK,
            ephemeral=bytes([byte]) * 32,
            static=bytes([byte + 1]) * 32,
        )
        for byte in (0x10, 0x20)
    )
    assert dialler.write(listener.read(opening[2:])) == opening[2:]
    second = Hello.read(Reader(dialler.read(answer[1:])))
    assert opening[1:2] + listener.write(second.encode()) == answer
    first = Hello.read(Reader(listener.read(third)))
    assert dialler.write(first.encode()) == third
    listener.check_former(*first.former)
    with pytest.raises(Violation):
        listener.check_former(first.former[0], bytes(16))

    accept = Reader(dialler.read(answered.pop(0)))
    assert accept.number(1) == Kind.ACCEPT
    nonce = accept.take(16)
    assert (commitment(nonce), Standing.read(accept)) == (second.nonce, Standing())
    assert accept.rest() == bytes(second.version - 1)
    assert dialler.code(nonce) == listener.code(nonce) == code
    assert listener.read(dialled.pop(0))[0] == Kind.CONFIRM

    for hello, other, channel, records in [
        (first, second, listener, dialled),
        (second, first, dialler, answered),
    ]:
        messages = [Reader(channel.read(record)) for record in records]
        kinds = [message.number(1) for message in messages]
        *data, done, card = messages
        assert kinds == [Kind.DATA] * len(data) + [Kind.DONE, Kind.CARD]
        body = b"".join(map(read_data, data))
        assert done.flag() and read_card(card)
        assert not any(any(message.rest()) for message in messages)
        if hello.scheme == NSum.number:
            keys = key_set.read(body)
            assert keys.map_id == hello.map_id
            assert (keys.level, len(keys.keys), len(body)) in hello.sizes
        else:
            size = hello.sizes[0].keys
            oprf.deserialize_elements(body[: 32 * size])
            response = body[32 * size :]
            if hello.version == 2:
                promised, response, salt = response[:32], response[32:-16], body[-16:]
                context = dialler.meeting_id(nonce) + bytes([hello is first])
                assert blind.commitment(context, response, salt) == promised
            blind.read_response(response, other.sizes[0].keys, size)


@pytest.mark.parametrize(
    ("map_name", "text", "level"),
    [
        ("wordnet", "laser reheat espresso", 1),
        ("wordnet", "laser reheat espresso karate jazz dog", 3),
        ("exact", " ".join(f"w{index}" for index in range(520)), 2),
    ],
    ids=["tiny", "short gaps", "long gaps in two blocks"],
)
def test_key_sets_agree_with_the_command(tmp_path, map_name, text, level):
    source = ["--map", map_name, "--text", text]
    listing = json.loads(nsum("elements", "--json", *source))
    keys = key_set.sums([element["integers"] for element in listing["elements"]], level)
    theirs = key_set.read(nsum("encrypt", "--level", str(level), *source))
    assert (theirs.level, theirs.keys) == (level, keys)

    file = tmp_path / "ours.nsum"
    file.write_bytes(key_set.write(theirs))
    assert json.loads(nsum("inspect", "--json", file))["keys"] == len(keys)
    if map_name == "wordnet":
        assert json.loads(nsum("match", "--json", *source, file))["shared_keys"] == len(
            keys
        )


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize(("value_bytes", "faults"), [(510, 0), (510, 0.1), (20, 0.05)])
def test_exchange_survives_a_bad_link(scheme, value_bytes, faults):
    links = [
        Link(Settings(dialler, PSK, MAP, card), new(), 0)
        for dialler, card, new in zip([True, False], ["é", "b"], SCHEMES[scheme])
    ]
    carry(links, value_bytes, faults)
    check_reports([link.result() for link in links], scheme, ["b", "é"])


@pytest.mark.parametrize(
    ("psk", "map_id", "scheme", "code"),
    [
        (bytes(32), MAP, NSum([[1]], MAP, 1), Code.ANOTHER_APP_OR_CIRCLE),
        (PSK, MAP, Blind([[1]]), Code.ANOTHER_SCHEME),
        (PSK, bytes(12), NSum([[1]], bytes(12), 1), Code.ANOTHER_MAP),
        (PSK, MAP, NSum([[1], [2]], MAP, 2), Code.NO_LEVEL_IN_COMMON),
    ],
)
def test_both_sides_learn_of_a_refusal(psk, map_id, scheme, code):
    links = [
        Link(Settings(True, psk, map_id, versions=(1, 1)), scheme, 0),
        Link(Settings(False, PSK, MAP), NSum([[1]], MAP, 1), 0),
    ]
    carry(links, 20, 0.05)
    for link in links:
        with pytest.raises(Refusal) as refusal:
            link.result()
        assert refusal.value.code == code


def test_silent_peer_is_given_up():
    link = Link(Settings(True, PSK, MAP), Blind([[1]]), 0)
    assert link.poll(31, 20) == [frames.GOODBYE]
    with pytest.raises(LinkFailed):
        link.result()


@pytest.mark.parametrize("scheme", SCHEMES)
def test_exchange_over_virtual_controllers(scheme):
    async def both():
        air, meetings = LocalLink(), []
        for dialler, card, new in zip([True, False], ["a", None], SCHEMES[scheme]):
            controller = Controller("controller", link=air)
            address = Address.generate_static_address()
            device = Device.with_hci(
                "peer", address, controller, AsyncPipeSink(controller)
            )
            meetings.append(peer.meet(device, Settings(dialler, PSK, MAP, card), new))
        return await asyncio.wait_for(asyncio.gather(*meetings), 120)

    check_reports(asyncio.run(both()), scheme, [None, None])


def powers(start, end):
    return [[1 << exponent] for exponent in range(start, end)]


def check_reports(reports: list[Report], scheme, introductions):
    assert [(r.keys, r.peer_keys, r.shared_keys) for r in reports] == COUNTS[scheme]
    assert [report.introduction for report in reports] == introductions
    assert reports[0].code == reports[1].code


def nsum(*arguments):
    return subprocess.run([NSUM, *arguments], check=True, stdout=subprocess.PIPE).stdout


def recording(name):
    """The dialler's records, the listener's, and the code."""
    *lines, last = (
        (ROOT / f"tests/fixtures/protocol/{name}.txt").read_text().splitlines()
    )
    sides = {mark: (Receiver(), Splitter(), []) for mark in "><"}
    for line in lines:
        receiver, splitter, records = sides[line[0]]
        for frame in frames.decode(bytes.fromhex(line[1:])):
            if isinstance(frame, Data):
                records += splitter.feed(receiver.take(frame, 0))
    return sides[">"][2], sides["<"][2], last.removeprefix("code ")


def carry(links, value_bytes, faults):
    """Runs two links to their end. Values are lost, repeated, delayed and cut, each at this rate."""
    chance, air, now = random.Random(1), [], 0.0
    while not all(link.closed for link in links):
        now += 0.02
        for link, other in zip(links, reversed(links)):
            for value in link.poll(now, value_bytes):
                assert len(value) <= value_bytes
                lost, repeated, delayed, cut = (
                    chance.random() < faults for _ in range(4)
                )
                kept = value[: chance.randrange(len(value))] if cut else value
                air += [(now + delayed * chance.random(), other, kept)] * (
                    1 + repeated - lost
                )
        arriving, air = [v for v in air if v[0] <= now], [v for v in air if v[0] > now]
        for _, link, value in arriving:
            link.receive(value, now)
