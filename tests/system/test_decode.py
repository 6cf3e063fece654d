"""hydrant decode, on captures of real routers and on damaged files."""
import json
import shutil
import struct
import subprocess

import pytest

from harness import hydrant, shared

HELLO = bytes.fromhex("10140000 01000014 000c1601 00000001 00000000")


def pcap(*payloads):
    """A capture of IPv4 packets of protocol 46."""
    data = struct.pack("<IHHiIII", 0xa1b2c3d4, 2, 4, 0, 0, 65535, 101)
    for payload in payloads:
        packet = struct.pack("!BBHIBBH4s4s", 0x45, 0, 20 + len(payload), 0, 1, 46, 0,
                             bytes([192, 0, 2, 1]), bytes([192, 0, 2, 2])) + payload
        data += struct.pack("<IIII", 0, 0, len(packet), len(packet)) + packet
    return data


def decoded(path):
    done = hydrant("decode", path, "--json")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@pytest.mark.skipif(not shutil.which("tshark"), reason="needs tshark")
def test_agrees_with_tshark_on_real_captures(tmp_path):
    files = sorted(path for path in shared("data/captures").rglob("*") if path.is_file())
    merged = tmp_path / "all.pcapng"
    subprocess.run(["mergecap", "-a", "-F", "pcap", "-w", tmp_path / "all.pcap", *files],
                   check=True)
    subprocess.run(["editcap", tmp_path / "all.pcap", merged], check=True)
    lines = subprocess.run(
        ["tshark", "-r", merged, "-Y", "rsvp && !_ws.malformed", "-T", "fields",
         "-e", "frame.number", "-e", "rsvp.msg", "-e", "rsvp.object"],
        capture_output=True, text=True, check=True).stdout.splitlines()

    ours = {"{}\t{}\t{}".format(row["frame"], row["type"],
                                ",".join(str(item["class"]) for item in row["objects"]))
            for row in decoded(merged)}
    assert len(lines) > 80
    assert set(lines) <= ours


def test_a_bad_message_is_shown_and_the_rest_still_are(tmp_path):
    path = tmp_path / "mixed.pcap"
    path.write_bytes(pcap(HELLO[:-4], HELLO[:2] + b"\x12\x34" + HELLO[4:], HELLO))
    rows = decoded(path)
    assert [row.get("error") for row in rows] == [
        "the message claims 20 bytes and has 16", "the checksum is wrong", None]
    assert rows[2]["objects"] == [{"class": 22, "ctype": 1, "name": "HELLO", "ack": False,
                                   "source_instance": 1, "destination_instance": 0}]


def test_a_name_cannot_drive_the_terminal_or_break_the_json(tmp_path):
    path = tmp_path / "name.pcap"
    path.write_bytes(pcap(bytes.fromhex("10010000 01000014 000ccf07 07070004") + b"\x1b[H\xff"))
    assert decoded(path)[0]["objects"][0]["session_name"] == "\x1b[H\ufffd"
    assert "\x1b" not in hydrant("decode", path, errors="replace").stdout


def test_a_file_that_is_cut_gives_what_it_has_and_then_fails(tmp_path):
    path = tmp_path / "cut.pcap"
    path.write_bytes(pcap(HELLO, HELLO)[:-3])
    done = hydrant("decode", path, "--json")
    assert done.returncode == 2 and "frame 2" in done.stderr
    assert len(json.loads(done.stdout)) == 1


@pytest.mark.parametrize("contents", [None, b"", b"not a capture, but long enough for one"])
def test_what_is_no_capture_is_refused_by_name(tmp_path, contents):
    path = tmp_path / "wrong.pcap"
    if contents is not None:
        path.write_bytes(contents)
    done = hydrant("decode", path, "--json")
    assert (done.returncode, done.stdout) == (2, "")
    assert "wrong.pcap" in done.stderr
