"""Load for the whole stack, and what its processes use meanwhile."""
import json
import os
import random
import re
import socket
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import takewhile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "system"))
from stack import TOKEN, escape  # noqa: E402

CLIENTS = 16


def show(what, figure):
    print(f"{what:<58} {figure}", flush=True)


def random_vpn(name, pes, sites=8):
    """A random VPN, seeded by its name. Each hose is drawn alone, from 0.1 to 1 Mbit/s."""
    choose = random.Random(name)
    return {"name": name, "sites": [
        {"name": f"site-{number}", "pe": pe, "send_mbps": choose.randint(100, 1000) / 1000,
         "receive_mbps": choose.randint(100, 1000) / 1000}
        for number, pe in enumerate(choose.sample(pes, sites))]}


class Clients:
    """Keeps a connection for each thread. It shares two cores with what it measures, so it speaks
    only the HTTP that it must: http.client takes a millisecond of CPU for each request."""

    def __init__(self, address):
        self.host, _, self.port = address.rpartition(":")
        self.local = threading.local()

    def call(self, method, path, body=None):
        if not hasattr(self.local, "socket"):
            self.local.socket = socket.create_connection((self.host, self.port))
            self.local.stream = self.local.socket.makefile("rb", 1 << 16)
        text = "" if body is None else json.dumps(body)
        self.local.socket.sendall(
            f"{method} /api/v1{path} HTTP/1.1\r\nHost: {self.host}\r\n"
            f"Authorization: Bearer {TOKEN}\r\nContent-Length: {len(text)}\r\n\r\n{text}".encode())
        head = b"".join(takewhile(bytes.strip, self.local.stream))
        length = re.search(rb"(?i)content-length: (\d+)", head)
        content = self.local.stream.read(int(length[1]) if length else 0)
        assert head.startswith(b"HTTP/1.1 2"), head + content[:400]
        if b"Connection: close" in head:
            del self.local.socket
        return content

    def create(self, vpn):
        content = self.call("POST", "/vpns?wait=true", vpn)
        assert b'"state":"active"' in content, content[-400:]

    def delete(self, vpn):
        assert self.call("DELETE", f"/vpns/{escape(vpn['name'])}?wait=true") == b""


def in_parallel(work, items):
    """Returns how many seconds after the start each was done, in order of time."""
    start = time.monotonic()

    def timed(item):
        work(item)
        return time.monotonic() - start

    with ThreadPoolExecutor(CLIENTS) as pool:
        return sorted(pool.map(timed, items))


def seconds_for(work, *arguments):
    start = time.monotonic()
    work(*arguments)
    return time.monotonic() - start


def until(is_done, pause=0.005):
    deadline = time.monotonic() + 600
    while not is_done():
        assert time.monotonic() < deadline
        time.sleep(pause)


class Reader(threading.Thread):
    """Times a read every 20 ms, for as long as its `with` lasts."""

    def __init__(self, address, path):
        super().__init__()
        self.clients, self.path = Clients(address), path
        self.times = []
        self.stopping = threading.Event()

    def run(self):
        while not self.stopping.wait(0.02):
            self.times.append(seconds_for(self.clients.call, "GET", self.path))

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stopping.set()
        self.join()

    def percentile(self, share):
        return sorted(self.times or [0])[int(share * max(len(self.times) - 1, 0))]


def megabytes(part):
    pages = int(Path(f"/proc/{part.process.pid}/statm").read_text().split()[1])
    return pages * os.sysconf("SC_PAGE_SIZE") / 1e6


def cpu_seconds(pid):
    """The CPU time of a process and of the children that it has now."""
    fields = Path(f"/proc/{pid}/stat").read_text().rsplit(")", 1)[1].split()
    children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
    return ((int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")
            + sum(map(cpu_seconds, children)))
