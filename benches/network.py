"""Hosts that are network namespaces of this machine, with a delay between them.

Each namespace has a TUN device, and a thread passes their packets on once they are old enough. That
needs the rights to make namespaces, but no `netem` in the kernel.
"""

import fcntl
import os
import select
import socket
import struct
import subprocess
import sys
import tempfile
import threading
import time
from collections import deque
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

MPIEXEC = str(Path(sys.executable).with_name("mpiexec"))

# From linux/if_tun.h: the request that makes a device, and the flags for bare IP packets.
_TUNSETIFF, _IFF_TUN, _IFF_NO_PI = 0x400454CA, 0x1, 0x1000
# Large packets keep the relay's share of the cores small.
_PACKET_BYTES = 65_000
_DESTINATION = slice(16, 20)
# mpiexec starts a host's ranks with this in place of ssh. A namespace is named for its address.
_ENTER = """#!/bin/sh
while [ "${1#-}" != "$1" ]; do shift; done
space=%s$1
shift
exec ip netns exec "$space" sh -c "$*"
"""


@contextmanager
def delayed_hosts(count: int, delay: float) -> Iterator[list[str]]:
    """The start of a command that runs one rank on each of `count` hosts. A packet from one to
    another takes `delay` seconds."""
    addresses = [f"192.168.78.{number}" for number in range(1, count + 1)]
    prefix = f"dant{os.getpid()}-"
    with ExitStack() as stack:
        devices = {socket.inet_aton(at): _add_host(prefix + at, at, stack) for at in addresses}
        done = threading.Event()
        relay = threading.Thread(target=_relay, args=(devices, delay, done))
        relay.start()
        stack.callback(relay.join)
        stack.callback(done.set)
        enter = Path(stack.enter_context(tempfile.TemporaryDirectory()), "enter")
        enter.write_text(_ENTER % prefix)
        enter.chmod(0o755)
        yield [
            *("ip", "netns", "exec", prefix + addresses[0]),
            *("env", "MPIR_CVAR_CH4_NETMOD=ofi", "FI_PROVIDER=tcp", "FI_TCP_IFACE=eth0"),
            *(MPIEXEC, "-n", str(count), "-hosts", ",".join(addresses), "-iface", "eth0"),
            *("-launcher", "ssh", "-launcher-exec", str(enter)),
        ]


def _ip(words: str) -> None:
    subprocess.run(["ip", *words.split()], check=True)


def _add_host(name: str, address: str, stack: ExitStack) -> int:
    """Makes a namespace, and returns the file descriptor of its device."""
    _ip(f"netns add {name}")
    stack.callback(_ip, f"netns delete {name}")
    device, link = os.open("/dev/net/tun", os.O_RDWR), f"dant{os.getpid()}"
    stack.callback(os.close, device)
    fcntl.ioctl(device, _TUNSETIFF, struct.pack("16sH", link.encode(), _IFF_TUN | _IFF_NO_PI))
    _ip(f"link set {link} netns {name} name eth0 mtu {_PACKET_BYTES}")
    for words in f"addr add {address}/24 dev eth0", "link set eth0 up", "link set lo up":
        _ip(f"-n {name} {words}")
    return device


def _relay(devices: dict[bytes, int], delay: float, done: threading.Event) -> None:
    under_way: deque[tuple[float, bytes]] = deque()
    while not done.is_set():
        wait = max(under_way[0][0] - time.monotonic(), 0) if under_way else 0.1
        for device in select.select(list(devices.values()), [], [], wait)[0]:
            under_way.append((time.monotonic() + delay, os.read(device, _PACKET_BYTES)))
        while under_way and under_way[0][0] <= time.monotonic():
            packet = under_way.popleft()[1]
            # The kernel also sends IPv6 packets of its own, which have no such destination. TCP
            # sends again what a device refuses.
            with suppress(KeyError, OSError):
                os.write(devices[packet[_DESTINATION]], packet)
