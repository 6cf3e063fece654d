"""Network namespaces that belong to one test. They have no names, and go with their last user."""
import ctypes
import os
import socket
import subprocess
from contextlib import contextmanager

import pytest

from harness import need_tools

CLONE_NEWNET = 0x40000000
CURRENT = "/proc/thread-self/ns/net"

libc = ctypes.CDLL(None, use_errno=True)


@contextmanager
def coming_back():
    with open(CURRENT) as home:
        try:
            yield
        finally:
            assert os.path.samestat(os.stat(CURRENT), os.fstat(home.fileno())) or \
                libc.setns(home.fileno(), CLONE_NEWNET) == 0


class Namespace:
    def __init__(self):
        need_tools("ip")
        with coming_back():
            if libc.unshare(CLONE_NEWNET) != 0:
                pytest.skip("needs the right to make network namespaces")
            self.file = open(CURRENT)
        self.ip("link set lo up")
        # Without this, a new IPv6 address cannot be used for its first second.
        self.set("ipv6/conf/default/accept_dad", 0)

    def close(self):
        self.file.close()

    @contextmanager
    def entered(self):
        """Sockets and processes that this thread makes in the block stay in the namespace."""
        with coming_back():
            assert libc.setns(self.file.fileno(), CLONE_NEWNET) == 0
            yield

    def ip(self, *lines):
        with self.entered():
            subprocess.run(["ip", "-batch", "-"], input="\n".join(lines), text=True, check=True)

    def set(self, name, value):
        with self.entered(), open(f"/proc/sys/net/{name}", "w") as setting:
            setting.write(str(value))

    def has(self, interface):
        with self.entered():
            return any(name == interface for _, name in socket.if_nameindex())

    def bring_up(self, interface, address):
        # Even with no probe to send, an IPv6 address is tentative until the kernel gets to it.
        flag = "nodad" if ":" in address else ""
        self.ip(f"address add {address} dev {interface} {flag}", f"link set {interface} up")

    def give(self, interface, other):
        self.ip(f"link set {interface} netns {other.path()}")

    def path(self):
        return f"/proc/{os.getpid()}/fd/{self.file.fileno()}"

    def join(self, other, interface, address, other_address):
        """A veth pair, whose ends have the same name."""
        self.ip(f"link add {interface} type veth peer name {interface} netns {other.path()}")
        for end, own in ((self, address), (other, other_address)):
            end.bring_up(interface, own)
