#!/usr/bin/python3
"""Times whole plans against igraph and NetworkX finding only the distances from the sites."""
import json
import os
import random
import resource
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import igraph  # type: ignore
import networkx  # type: ignore

Json = dict[str, Any]
ROOT = Path(__file__).resolve().parents[3]
HYDRANT = ROOT / "build" / "hydrant"
BENCH = ROOT / "build" / "bench" / "planner_bench"
NETWORKS = Path(os.environ.get("HYDRANT_SHARED", ROOT.parent / "shared")) / "data" / "topologies"
CASES = [("zoo/Cogentco.graphml", 8, 40), ("repetita/rf1239_real_hard.graph", 50, 10),
         ("topohub/backbone-world.json", 1000, 1)]  # network, sites, VPNs
ROUNDS = 3  # the least time of these counts, for every contestant


def uncongested_network(file: str) -> Json:
    topology: Json = json.loads(subprocess.check_output(
        [HYDRANT, "topology", "convert", NETWORKS / file, "--capacity", "1"],
        stderr=subprocess.DEVNULL))
    for link in topology["links"]:
        link["capacity_mbps"] = 1_000_000
        link.get("reverse", {}).pop("capacity_mbps", None)
    return topology


def vpn_at(pes: list[str], number: int, equal: bool) -> Json:
    rng = random.Random(number)
    hoses = [(rng.randint(2, 100), rng.randint(2, 100)) for _ in pes]
    return {"name": f"v{number}", "sites": [
        {"name": pe, "pe": pe, "send_mbps": send, "receive_mbps": send if equal else receive}
        for pe, (send, receive) in zip(pes, hoses)]}


def seconds_for(run: Callable[[], object]) -> float:
    def once() -> float:
        start, runs = time.process_time(), 0
        while runs == 0 or time.process_time() - start < 0.2:
            run()
            runs += 1
        return (time.process_time() - start) / runs
    return min(once() for _ in range(ROUNDS))


def library_seconds(topology: Json, choices: list[list[str]]) -> tuple[float, float]:
    index = {node["name"]: at for at, node in enumerate(topology["nodes"])}
    links: list[tuple[int, int, float]] = [
        (index[link["a"]], index[link["b"]], link.get("cost", 1)) for link in topology["links"]]
    sources = [[index[pe] for pe in pes] for pes in choices]
    fast = igraph.Graph(len(index), [link[:2] for link in links])
    costs = [link[2] for link in links]
    slow = networkx.Graph()
    slow.add_weighted_edges_from(sorted(links, key=lambda link: -link[2]))
    return (seconds_for(lambda: [fast.distances(each, weights=costs) for each in sources]),
            seconds_for(lambda: [len(networkx.single_source_dijkstra_path_length(slow, source))
                                 for each in sources for source in each]))


def whole_process(files: list[Path]) -> tuple[float, float]:
    """The CPU seconds and the peak megabytes of `hydrant plan`."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    # A child's peak starts at its parent's size, so a small process stands between.
    report = subprocess.run(["/usr/bin/time", "-f", "%M", HYDRANT, "plan", "--json", *files],
                            capture_output=True, text=True, check=True).stderr
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return seconds, int(report.split()[-1]) / 1024


def measure(file: str, sites: int, count: int, folder: Path) -> None:
    topology = uncongested_network(file)
    names = [node["name"] for node in topology["nodes"] if node.get("role") != "p"]
    choices = [random.Random(number).sample(names, sites) for number in range(count)]
    files = [folder / "topology.json", folder / "vpns.json"]
    files[0].write_text(json.dumps(topology))
    seconds, notes = [], ""
    for equal in (True, False):
        files[1].write_text(json.dumps([vpn_at(pes, n, equal) for n, pes in enumerate(choices)]))
        if count > 1:
            runs = [float(subprocess.check_output([BENCH, "time", *files])) for _ in range(ROUNDS)]
        else:
            runs = [whole_process(files)[0] for _ in range(ROUNDS)]
            notes += f"; {whole_process(files)[1]:.0f} MB"
        seconds.append(min(runs))
    fast, slow = (each / count for each in library_seconds(topology, choices))
    print(f"{sites} sites on {Path(file).stem}: {seconds[0] * 1000:.3f} ms, "
          f"{fast / seconds[0]:.1f} times as fast as igraph and {slow / seconds[0]:.0f} times "
          f"NetworkX; unequal hoses take {seconds[1] / seconds[0]:.1f} times as long{notes}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for case in CASES:
            measure(*case, Path(scratch))
