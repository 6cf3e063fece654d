"""`hydrant topology`, and what the command line does with files that are not as they should be."""
import json
import os
import re
import subprocess

import pytest

from harness import HYDRANT, ROOT, hydrant

BACKBONE = ROOT / "examples" / "backbone.json"
MEBIBYTE = 1 << 20


def test_the_example_backbone_survives_the_loss_of_any_link():
    summary = json.loads(hydrant("topology", "check", BACKBONE, "--json").stdout)
    assert (summary["pieces"], summary["bridges"]) == (1, [])


def test_the_example_vpns_are_admitted():
    assert hydrant("plan", BACKBONE, ROOT / "examples" / "vpn.json").returncode == 0
    plans = json.loads(hydrant("plan", BACKBONE, ROOT / "examples" / "sites.csv", "--json").stdout)
    assert {plan["name"]: plan["admitted"] for plan in plans} == {
        "bank": True, "shops": True, "studio": True}


def test_the_l3sm_example_is_placed_by_bearer_and_by_city():
    done = hydrant("plan", BACKBONE, ROOT / "examples" / "l3sm.json", "--json")
    ends = {row["from"] for row in json.loads(done.stdout)["reservations"]}
    assert ends >= {"Paris", "Milan"}
    assert "note: ignored: 'management', 'svc-mtu'" in done.stderr


def test_an_explicit_map_moves_an_l3sm_site():
    done = hydrant("plan", BACKBONE, ROOT / "examples" / "l3sm.json", "--json",
                   "--site-pe", "ward=Rome")
    assert "Rome" in {row["from"] for row in json.loads(done.stdout)["reservations"]}


def test_check_reports_pieces_bridges_and_what_was_filled_in():
    done = hydrant("topology", "check", "-", "--capacity", 10, input="a,b\nA,B\nA,B\nB,C\nX,Y\n")
    for line in ("nodes +5 ", "links +4", "pieces +2", "bridges +2", " +B-C, between B and C",
                 "note +gave 10 Mbit/s to 4 links", "note +filled in .*4 costs of 1"):
        assert re.search("^" + line, done.stdout, re.MULTILINE), done.stdout


def test_the_format_is_told_from_the_content_and_notes_stay_out_of_the_result(tmp_path):
    path = tmp_path / "réseau.json"
    path.write_text("Liens\r\nSource\tTarget\tBandwidth\r\nOrléans\tNîmes\t2,5\r\n", "utf-16")
    done = hydrant("topology", "convert", path)
    topology = json.loads(done.stdout)
    assert topology["name"] == "réseau"
    assert topology["links"] == [{"name": "Orléans-Nîmes", "a": "Orléans", "b": "Nîmes",
                                  "capacity_mbps": 2.5, "cost": 1, "delay_ms": 0}]
    assert done.stderr == f"hydrant: {path}: note: read 'Bandwidth' as Mbit/s\n"


def test_bad_input_names_the_file_and_exits_2(tmp_path):
    (tmp_path / "links.csv").write_text("a,b,capacity_mbps\nA,B,1\nB,C,lots\n")
    for name, words in (("links.csv", "line 3: capacity_mbps: 'lots' is not a number"),
                        ("absent.csv", "No such file"), (".", "Is a directory")):
        done = hydrant("topology", "convert", tmp_path / name)
        assert (done.returncode, done.stdout) == (2, "")
        assert done.stderr.startswith(f"hydrant: {tmp_path / name}: ") and words in done.stderr


# The start of a file, and what then fills it to the limit of its size.
DENSE_FILES = {
    "json values": ('{"nodes": [', "{},"),
    "json nesting": ("", "["),
    "xml elements": ("<graphml>", "<a/>"),
    "xml attributes": ("<graphml ", "a='' "),
    "gml pairs": ("graph [", " a 1"),
    "csv links": ("a,b\n", "x,y\n"),
    "csv lists": ("a,b,srlgs\n", "x,y," + "s|" * 900 + "\n"),
    "csv columns": ("a,b\n", ","),
    "sndlib nodes": ("NODES (\n", "n\n"),
}


@pytest.mark.parametrize("kind", DENSE_FILES)
def test_a_limit_is_refused_in_bounded_memory(kind, tmp_path):
    start, filling = DENSE_FILES[kind]
    path = tmp_path / "dense"
    with path.open("w") as file:
        file.write(start)
        for _ in range(31):
            file.write(filling * (MEBIBYTE // len(filling)))
    process = subprocess.Popen([HYDRANT, "topology", "convert", path], stderr=subprocess.PIPE)
    with process.stderr:
        message = process.stderr.read()
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    assert process.returncode == 2 and b"past the limit" in message
    if b"__asan_init" not in HYDRANT.read_bytes():  # the sanitizer keeps freed memory
        assert usage.ru_maxrss < 320 * 1024


def test_an_endless_file_is_refused():
    done = hydrant("topology", "convert", "/dev/zero")
    assert done.returncode == 2 and "limit of 32 MiB" in done.stderr
