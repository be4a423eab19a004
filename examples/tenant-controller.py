#!/usr/bin/env python3
"""Joins a tenant's two sites by a path each way, knowing only its sockets along the line."""
import argparse
import json
import socket
import sys
from ipaddress import IPv4Interface
from typing import Any


class Switchlet:
    def __init__(self, path: str) -> None:
        with socket.socket(socket.AF_UNIX) as connection:
            connection.connect(path)
            self.path, self.stream = path, connection.makefile("rw")
        self.ports = [IPv4Interface(port["address"]) for port in self.call("show.ports")["rows"]]
        self.first_label = int(self.call("show.shares")["rows"][0]["labels"].split("-")[0])

    def call(self, method: str, params: dict[str, Any] | None = None) -> Any:
        request = {"jsonrpc": "2.0", "id": 1, "method": method, "params": params or {}}
        print(json.dumps(request), file=self.stream, flush=True)
        answer = json.loads(self.stream.readline())
        if "error" in answer:
            sys.exit(f"{self.path}: {answer['error']['message']}")
        return answer["result"]

    def address_facing(self, other: "Switchlet") -> IPv4Interface:
        for port in self.ports:
            if any(port.ip in theirs.network for theirs in other.ports):
                return port
        sys.exit(f"{self.path} and {other.path} share no link; give the sockets in path order")


def set_up(line: list[Switchlet], number: int) -> None:
    """Works back from the egress, so that no packet meets a path that is half made."""
    site = next(port.network for port in line[-1].ports
                if port != line[-1].address_facing(line[-2]))
    line[-1].call("add.label", {"in": line[-1].first_label + number})
    for here, ahead in reversed(list(zip(line, line[1:]))):
        hop = {"out": [ahead.first_label + number], "via": str(ahead.address_facing(here).ip)}
        if here is line[0]:
            here.call("add.filter", {"name": "far-site", "prefix": str(site), **hop})
        else:
            here.call("add.label", {"in": here.first_label + number, **hop})
    print(f"to {site}: labels", *(hop.first_label + number for hop in line[1:]))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("first", help="the socket on the router at one site")
    parser.add_argument("next", nargs="+", help="those on the routers from there to the other")
    arguments = parser.parse_args()
    try:
        switchlets = [Switchlet(path) for path in [arguments.first, *arguments.next]]
    except OSError as error:
        sys.exit(f"cannot reach a switchlet: {error.strerror}; check the paths and their owner")
    set_up(switchlets, 0)
    set_up(switchlets[::-1], 1)
