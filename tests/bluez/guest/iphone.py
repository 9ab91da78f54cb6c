"""The Bumble peer with an iPhone's battery service, whose level may be read only after pairing."""

import asyncio
from functools import partial
from unittest.mock import patch

import interop
from bumble.att import ATT_Error, ErrorCode
from bumble.device import Device, Peer
from bumble.gatt import (
    GATT_BATTERY_LEVEL_CHARACTERISTIC,
    GATT_BATTERY_SERVICE,
    Characteristic,
    CharacteristicValue,
    Service,
)
from bumble.pairing import PairingConfig, PairingDelegate
from reports import JAZZ, KARATE
from stack import wait_for

POWER_ON, SUBSCRIBE = Device.power_on, Peer.subscribe
prompted = asyncio.Event()


class UnansweredPrompt(PairingDelegate):
    async def accept(self):
        prompted.set()
        return await asyncio.Future()


def demand_pairing(_connection):
    raise ATT_Error(ErrorCode.INSUFFICIENT_AUTHENTICATION)


async def power_on(device):
    level = Characteristic(
        GATT_BATTERY_LEVEL_CHARACTERISTIC,
        Characteristic.Properties.READ | Characteristic.Properties.NOTIFY,
        Characteristic.Permissions.READABLE,
        CharacteristicValue(read=demand_pairing),
    )
    device.add_service(Service(GATT_BATTERY_SERVICE, [level]))
    device.pairing_config_factory = lambda _: PairingConfig(delegate=UnansweredPrompt())
    await POWER_ON(device)


async def subscribe_until_prompted(*arguments):
    """A central's short meeting could otherwise be over before BlueZ reads its battery."""
    await SUBSCRIBE(*arguments)
    await prompted.wait()


# The peer is a fork, and inherits these.
as_iphone = patch.object(Device, "power_on", power_on)


@as_iphone
@patch.object(Peer, "subscribe", subscribe_until_prompted)
def blocked(stack, role):
    """The failure names the remedy, and so does the log, which holds nothing private."""
    stack.start(powered=[0])
    interop.start_peer(stack, role, "blind", KARATE)
    ours = stack.nearby(0, JAZZ, "blind", "--verbose")

    def advised():
        failed = ours.events("failed")
        return [one for one in failed if "-P battery" in (one["platform_cause"] or "")]

    failure = wait_for("the advice", advised)[0]
    log = ours.err.read_text()
    assert "-P battery" in log, log
    assert not any(word in log for word in [failure["address"], *JAZZ.split()]), log
    assert not ours.events("met")


@as_iphone
def remedied(stack):
    stack.start(powered=[0], flags=["-P", "battery"])
    return interop.meet_peer(stack, "peripheral", "blind", JAZZ, KARATE)


CASES = {
    "battery-dialled": partial(blocked, role="peripheral"),
    "battery-accepted": partial(blocked, role="central"),
    "battery-plugin-off": remedied,
}
