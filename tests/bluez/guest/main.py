"""Runs the wanted cases, each on a stack of its own, and prints a line for each."""

import os
import sys
import time
import traceback
from fnmatch import fnmatch
from pathlib import Path

import interop
import iphone
import meetings
import troubles
from stack import Stack

CASES = troubles.CASES | meetings.CASES | interop.CASES | iphone.CASES


def passes(name, case):
    stack, start = Stack(), time.monotonic()
    try:
        remark = case(stack)
    except Exception:  # noqa: BLE001 - Whatever went wrong, the other cases still run.
        print(f"bluez: {name} ... FAILED\n{traceback.format_exc()}{stack.logs()}")
        return False
    finally:
        stack.stop()
    print(f"bluez: {name} ... ok")
    print(f"    {time.monotonic() - start:.0f} s" + (f"; {remark}" if remark else ""))
    return True


def main():
    if "NSUM_GUEST" not in os.environ:
        sys.exit(
            "these cases take over the machine's Bluetooth: use tests/bluez/run.sh"
        )
    patterns = Path("/tests/wanted").read_text().split()
    names = [name for one in patterns for name in CASES if fnmatch(name, one)]
    if not all(any(fnmatch(name, one) for name in CASES) for one in patterns):
        sys.exit(f"bluez: no such case; there are {', '.join(CASES)}")
    failed = [name for name in names if not passes(name, CASES[name])]
    if failed:
        print(f"bluez: {len(failed)} of {len(names)} cases failed")
    else:
        print(f"bluez: all {len(names)} cases passed")


main()
