"""Prints the VPN that the replay's figures are measured with: replay_figures.py TRAFFIC.csv"""
import csv
import json
import sys
from collections import defaultdict


def dynamic_vpn(traffic):
    """A site on the PE of its name, contracted at its 5th percentile and with no real maximum."""
    samples = defaultdict(list)
    with open(traffic) as rows:
        for row in csv.DictReader(rows):
            samples[row["site"]].append(row)

    def floor(rows, rate):
        return sorted(float(row[rate]) for row in rows)[len(rows) // 20]

    return {"name": "measured", "sites": [
        {"name": site, "pe": site, "send_mbps": floor(rows, "send_mbps"),
         "receive_mbps": floor(rows, "receive_mbps"),
         "dynamic": {"max_send_mbps": 100_000, "max_receive_mbps": 100_000}}
        for site, rows in samples.items()]}


if __name__ == "__main__":
    print(json.dumps(dynamic_vpn(sys.argv[1])))
