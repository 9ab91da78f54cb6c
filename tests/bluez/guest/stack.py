"""The bus, the virtual controllers, bluetoothd and the programs of one case."""

import fcntl
import json
import multiprocessing
import runpy
import shutil
import socket
import struct
import subprocess
import sys
import tempfile
import time
from pathlib import Path

APP = "com.example.test"
# Seconds. It leaves time for several failed attempts.
PATIENCE = 60
BUS = Path("/run/dbus/system_bus_socket")
HCIGETDEVINFO = 0x800448D3


def wait_for(what, probe, interval=0.1):
    """Returns the first true result of the probe."""
    deadline = time.monotonic() + PATIENCE
    while not (result := probe()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(interval)
    return result


class Script(multiprocessing.Process):
    """Like Popen, but in a fork: a new interpreter would spend seconds importing Bumble."""

    def __init__(self, command, stdout, stderr):
        super().__init__()
        self.command, self.streams = command, (stdout, stderr)
        self.start()

    def run(self):
        sys.stdout, sys.stderr = self.streams
        sys.argv = list(self.command)
        sys.path.insert(0, str(Path(sys.argv[0]).parent))
        runpy.run_path(sys.argv[0], run_name="__main__")

    def poll(self):
        return self.exitcode

    def wait(self, timeout=None):
        self.join(timeout)
        return self.exitcode


class Program:
    """A child process, and what it has printed."""

    def __init__(self, *command, **options):
        folder = Path(tempfile.mkdtemp())
        self.command, self.out, self.err = command, folder / "out", folder / "err"
        with self.out.open("w") as out, self.err.open("w") as err:
            start = Script if command[0].endswith(".py") else subprocess.Popen
            self.process = start(command, stdout=out, stderr=err, **options)

    def finish(self, code=0):
        actual = self.process.wait(PATIENCE)
        assert actual == code, f"{self.command[0]} exited with {actual}"
        return self

    def kill(self):
        self.process.kill()
        self.process.wait()

    def events(self, kind):
        whole_lines = self.out.read_bytes().split(b"\n")[:-1]
        return [one for one in map(json.loads, whole_lines) if one["event"] == kind]

    def event(self, kind, count=1):
        """Waits for the `count`th event of a kind."""

        def probe():
            has_ended = self.process.poll() is not None
            events = self.events(kind)[count - 1 :]
            assert events or not has_ended, f"it ended with no {kind} event"
            return events

        return wait_for(f"event {kind}", probe)[0]


class Stack:
    def __init__(self):
        self.programs = []
        self.daemon = None

    def start(self, adapters=2, powered=None, settings="", flags=()):
        """Brings everything up. `settings` are lines of main.conf, from its [GATT] section on."""
        self.start_bus()
        if adapters:
            self.run("btvirt", "-L", f"-l{adapters}")
            wait_for("the controllers", lambda: len(controllers()) == adapters)
        self.start_daemon(settings, flags)
        for adapter in range(adapters):
            self.power(adapter, powered is None or adapter in powered)

    def start_bus(self):
        self.run("dbus-daemon", "--system", "--nofork", "--nopidfile", "--nosyslog")
        wait_for("the bus", BUS.exists)

    def start_daemon(self, settings="", flags=()):
        configuration = f"[Policy]\nAutoEnable=false\n[GATT]\n{settings}\n"
        Path("/etc/bluetooth/main.conf").write_text(configuration)
        self.daemon = self.run("bluetoothd", "--nodetach", *flags)
        wait_for("bluetoothd", self.objects)

    def power(self, adapter, on):
        value = f"variant:boolean:{str(on).lower()}"
        call = ["Properties.Set", "string:org.bluez.Adapter1", "string:Powered", value]
        path = f"/org/bluez/hci{index(adapter)}"
        wait_for(path, lambda: ask("org.bluez", path, *call))

    def property(self, adapter, interface, name):
        call = ["Properties.Get", f"string:org.bluez.{interface}", f"string:{name}"]
        return ask("org.bluez", f"/org/bluez/hci{index(adapter)}", *call).split()[-1]

    def objects(self):
        return ask("org.bluez", "/", "ObjectManager.GetManagedObjects")

    def run(self, *command, **options):
        self.programs.append(Program(*command, **options))
        return self.programs[-1]

    def nearby(self, adapter, text, scheme, *flags, as_json=True, **options):
        command = ["nsum", "nearby", "--app", APP, "--scheme", scheme, "--text", text]
        command += ["--json"] if as_json else []
        command += [] if adapter is None else ["--adapter", f"hci{index(adapter)}"]
        return self.run(*command, *flags, **options)

    def logs(self):
        lines = []
        for program in self.programs:
            lines.append(f"--- {' '.join(program.command)}")
            for stream in program.out, program.err:
                lines += stream.read_text(errors="replace").splitlines()[-12:]
        return "\n".join(f"    {line[:300]!a}" for line in lines)

    def stop(self):
        for program in reversed(self.programs):
            program.kill()
        BUS.unlink(missing_ok=True)
        shutil.rmtree("/var/lib/bluetooth")
        Path("/var/lib/bluetooth").mkdir()


def controllers():
    names = (path.name for path in Path("/sys/class/bluetooth").iterdir())
    return sorted(int(name[3:]) for name in names if name[3:].isdigit())


def connections():
    """Those of this case's controllers, which the kernel names as `hci0:42`."""
    folders = (Path(f"/sys/class/bluetooth/hci{one}") for one in controllers())
    return [path for folder in folders for path in folder.glob("hci*:*")]


def index(adapter):
    """The kernel's number for an adapter. An earlier case may still hold some."""
    return controllers()[adapter]


def failures(*programs):
    return [one["cause"] for program in programs for one in program.events("failed")]


def ask(service, path, method, *arguments):
    """Returns the reply, or nothing if the call failed."""
    command = ["dbus-send", "--system", "--print-reply", f"--dest={service}", path]
    command += [f"org.freedesktop.DBus.{method}", *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=False).stdout


def bytes_sent(adapter):
    """The kernel's count for a controller, from the end of `struct hci_dev_info`."""
    with socket.socket(socket.AF_BLUETOOTH, socket.SOCK_RAW, socket.BTPROTO_HCI) as hci:
        info = fcntl.ioctl(hci, HCIGETDEVINFO, struct.pack("H90x", index(adapter)))
    return struct.unpack("88xI", info)[0]
