"""The socket on which the service listens."""

import errno
import ipaddress
import os
import resource
import socket
from contextlib import suppress

from dant.errors import InputError, warn
from dant.phrasing import quoted

# Enough file descriptors for all connections, which some systems' defaults are not.
_DESCRIPTORS = 10_000


def listen(host: str, port: int) -> socket.socket:
    try:
        found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
    except (OSError, UnicodeError):
        raise InputError(f"--host: {quoted(host)} is no address or known name") from None
    # Of a name's addresses, IPv4's is the one that every client tries.
    family, *_, address = min(found, key=lambda entry: entry[0] != socket.AF_INET)
    try:
        listener = socket.create_server(address, family=family)
    except OSError as error:
        hint = {
            errno.EADDRINUSE: "the port is taken; choose another with --port",
            errno.EADDRNOTAVAIL: "--host is not an address of this machine",
        }.get(error.errno or 0, os.strerror(error.errno or 0).lower())
        raise InputError(f"cannot listen on {host}, port {port}: {hint}") from None
    if exposure := exposure_of(listener.getsockname()[0]):
        warn(exposure)
    _allow_descriptors()
    return listener


def exposure_of(address: str) -> str | None:
    if ipaddress.ip_address(address).is_loopback:
        return None
    return (
        f"other machines can reach {address}, and dant has no authentication or encryption;"
        " keep it on a private network, or behind a proxy that has them"
    )


def url_of(listener: socket.socket) -> str:
    host, port, *_ = listener.getsockname()
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def _allow_descriptors() -> None:
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if 0 <= soft < _DESCRIPTORS:
        wanted = _DESCRIPTORS if hard == resource.RLIM_INFINITY else min(hard, _DESCRIPTORS)
        with suppress(OSError, ValueError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))
