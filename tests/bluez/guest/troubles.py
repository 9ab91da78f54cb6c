"""Each thing that keeps the command from starting gets a message that says what to do."""

import time
from pathlib import Path

from reports import JAZZ
from stack import index

DENIAL = """<busconfig>
  <policy user="visitor"><deny send_destination="org.bluez"/></policy>
</busconfig>
"""


def refuses(stack, words, *flags, **options):
    program = stack.nearby(None, JAZZ, "blind", *flags, **options).finish(code=1)
    assert not program.out.read_text()
    [message] = program.err.read_text().splitlines()
    assert words in message, message
    return message


def no_bus(stack):
    return refuses(stack, "systemctl start dbus")


def no_daemon(stack):
    stack.start_bus()
    return refuses(stack, "systemctl start bluetooth")


def no_adapter(stack):
    stack.start(adapters=0)
    return refuses(stack, "plug one in")


def wrong_adapter(stack):
    stack.start()
    choice = f"choose from hci{index(0)}, hci{index(1)}"
    return refuses(stack, choice, "--adapter", "hci99")


def adapter_off(stack):
    stack.start(powered=[])
    message = refuses(stack, "bluetoothctl power on")
    assert stack.property(0, "Adapter1", "Powered") == "false"
    return message


def no_device_id(stack):
    stack.start(adapters=1, settings="[General]\nDeviceID=false")
    return refuses(stack, "take `DeviceID = false` out")


def access_denied(stack):
    Path("/etc/dbus-1/system.d/visitor.conf").write_text(DENIAL)
    stack.start()
    return refuses(stack, "join the group", user="visitor", group="visitor")


def nobody_there(stack):
    """It passes over an adapter that is off, and meeting nobody in time is a success."""
    stack.start(powered=[1])
    start = time.monotonic()
    program = stack.nearby(None, JAZZ, "blind", "--seconds", "3", "--diagnostics")
    program.finish()
    assert time.monotonic() - start >= 3
    assert program.events("running")[-1]["advertising"]
    [report] = program.events("diagnostics")
    assert "Nobody" in report["text"] and "dials and listens" in report["text"], report


def diagnostics_after_refusal(stack):
    stack.start(powered=[])
    program = stack.nearby(None, JAZZ, "blind", "--diagnostics", as_json=False)
    lines = program.finish(code=1).out.read_text().splitlines()
    assert "Status: unavailable: Bluetooth is off" in lines, lines


CASES = {
    "no-bus": no_bus,
    "no-daemon": no_daemon,
    "no-adapter": no_adapter,
    "wrong-adapter": wrong_adapter,
    "adapter-off": adapter_off,
    "no-device-id": no_device_id,
    "access-denied": access_denied,
    "nobody-there": nobody_there,
    "diagnostics": diagnostics_after_refusal,
}
