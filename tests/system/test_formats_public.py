"""Every public topology file converts, and agrees with what independent code finds in it."""
import json
import re
import xml.etree.ElementTree as ElementTree
from collections import Counter

import pytest

from harness import hydrant, shared

ASSUMED_MBPS = 1234.5


def convert(path, twice=True):
    done = hydrant("topology", "convert", path, "--capacity", ASSUMED_MBPS)
    assert done.returncode == 0, done.stderr
    if twice:
        again = hydrant("topology", "convert", "-", input=done.stdout)
        assert (again.stdout, again.stderr) == (done.stdout, ""), f"{path} changes a second time"
    return json.loads(done.stdout)


def files(folder, pattern, count):
    found = sorted(shared(f"data/topologies/{folder}").glob(pattern))
    assert len(found) == count
    return found


def by_position(topology):
    """Each link with its ends as positions in the list of nodes."""
    position = {node["name"]: i for i, node in enumerate(topology["nodes"])}
    assert len(position) == len(topology["nodes"])
    return [(position[link["a"]], position[link["b"]], link) for link in topology["links"]]


def test_zoo_networks_keep_their_nodes_links_and_speeds_in_both_forms():
    for path in files("zoo", "*.graphml", 276):
        root = ElementTree.parse(path).getroot()
        speed_key = root.find("{*}key[@attr.name='LinkSpeedRaw']")
        speed_path = "{*}data[@key='%s']" % ("" if speed_key is None else speed_key.get("id"))
        position = {node.get("id"): i for i, node in enumerate(root.iterfind(".//{*}node"))}
        expected = [(position[edge.get("source")], position[edge.get("target")],
                     float(edge.findtext(speed_path, ASSUMED_MBPS * 1e6)) / 1e6)
                    for edge in root.iterfind(".//{*}edge")
                    if edge.get("source") != edge.get("target")]

        topology = convert(path)
        assert len(topology["nodes"]) == len(position), path
        found = [(a, b, link["capacity_mbps"]) for a, b, link in by_position(topology)]
        assert sorted(found) == sorted(expected), path
        assert convert(path.with_suffix(".gml"), twice=False) == topology, path


def test_sndlib_networks_are_the_same_in_both_forms():
    for path in files("sndlib", "*.xml", 25):
        root = ElementTree.parse(path).getroot()
        topology = convert(path)
        for kind in ("node", "link"):
            assert [item["name"] for item in topology[kind + "s"]] == [
                element.get("id") for element in root.iterfind(".//{*}" + kind)]
        assert convert(path.with_suffix(".txt"), twice=False) == topology, path


def test_repetita_arcs_are_paired_and_keep_their_own_values():
    for path in files("repetita", "*.graph", 9):
        nodes, edges = path.read_text().split("EDGES")
        rows = [line.split() for line in edges.splitlines()[2:] if line]
        expected = Counter((int(a), int(b), float(weight), float(kbps) / 1000, float(delay))
                           for _, a, b, weight, kbps, delay in rows)

        topology = convert(path)
        assert len(topology["nodes"]) == int(re.match(r"NODES (\d+)", nodes)[1])
        arcs = Counter()
        for a, b, link in by_position(topology):
            for ends, side in ((a, b), link), ((b, a), link | link.get("reverse", {})):
                arcs[(*ends, side["cost"], side["capacity_mbps"], side["delay_ms"])] += 1
        assert arcs == expected, path


def test_topohub_graphs_keep_their_links_and_lengths():
    for path in files("topohub", "*.json", 10):
        graph = json.loads(path.read_text())
        position = {node["id"]: i for i, node in enumerate(graph["nodes"])}
        topology = convert(path)
        assert len(topology["nodes"]) == len(position)
        for (a, b, link), edge in zip(by_position(topology), graph["edges"], strict=True):
            assert (a, b) == (position[edge["source"]], position[edge["target"]])
            assert link["delay_ms"] == pytest.approx(edge["dist"] / 200, abs=0.001)


def test_check_finds_the_pieces_and_bridges_that_networkx_does():
    networkx = pytest.importorskip("networkx")
    for path in files("zoo", "*.graphml", 276)[::12]:
        topology = convert(path, twice=False)
        graph = networkx.MultiGraph([(link["a"], link["b"]) for link in topology["links"]])
        graph.add_nodes_from(node["name"] for node in topology["nodes"])
        cuts = {frozenset(ends) for ends in networkx.bridges(networkx.Graph(graph))
                if graph.number_of_edges(*ends) == 1}

        summary = json.loads(hydrant("topology", "check", path, "--capacity", 1, "--json").stdout)
        assert summary["pieces"] == networkx.number_connected_components(graph)
        assert summary["bridges"] == [link["name"] for link in topology["links"]
                                      if frozenset((link["a"], link["b"])) in cuts]


@pytest.mark.parametrize("folder, count", [("sorespo", 6), ("teraflowsdn", 8)])
def test_real_l3sm_requests_are_planned(folder, count, tmp_path):
    routers = ["AMS-CORE-1", "FRA-CORE-1", "STO-CORE-1", "LJU-CORE-1", "DC1", "DC2", "DC3", "DC4",
               "core-net", "edge-net", "cloud", "access", "OLT", "POP"]
    star = tmp_path / "star.csv"
    star.write_text("a,b,capacity_mbps\n" + "".join(f"core,{name},100G\n" for name in routers))
    requests = sorted(shared(f"data/l3sm/{folder}").glob("*.*"))
    assert len(requests) == count
    for path in requests:
        done = hydrant("plan", star, path, "--json")
        assert done.returncode == 0, done.stderr
        assert "'svc-mtu'" in done.stderr
        plan = json.loads(done.stdout)
        assert plan["admitted"]
        if not path.name.startswith("target-"):
            # Every site sends and receives 1 Gbit/s, over a link of its own if it has a peer.
            sites = path.read_text().count("svc-input-bandwidth") // (1 + (path.suffix == ".xml"))
            assert plan["cost"] == (2000 * sites if sites > 1 else 0), path
