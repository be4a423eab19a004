"""Two routers joined by shared memory: west, server, memif, client, east."""
import pytest

from harness.packets import Label, ipv4
from harness.rig import Side
from harness.traffic import flood
from harness.waiting import wait_until

CONFIG = """
ports = (
  {{ name = "{side.name}"; type = "tap"; device = "{side.device}"; address = "{side.address}/24";
     mac = "{side.mac}"; mtu = 9000; }},
  {{ name = "core"; type = "memif"; device = "{socket}"; id = 7; role = "{role}";
     address = "10.0.9.{own}/30"; mac = "02:00:00:00:09:0{own}"; mtu = 9000; }}
);
neighbors = ( {{ address = "{side.peer}"; mac = "{side.peer_mac}"; }} );
labels = (
  {{ in = 100; out = [101]; via = "10.0.9.{other}"; }},
  {{ in = 101; out = [102]; via = "{side.peer}"; }}
);
"""


class End:
    def __init__(self, network, role, side, own):
        self.network, self.side = network, Side(side)
        self.router = network.router(role)
        self.router.namespace.disable_ipv6()
        self.config = CONFIG.format(side=self.side, socket=network.folder / "core.sock", role=role,
                                    own=own, other=3 - own)

    def start(self):
        self.router.start(self.config)
        self.side.wire = self.network.listen(self.router.namespace, self.side.device)


def make_ends(network):
    return {"server": End(network, "server", "west", 1),
            "client": End(network, "client", "east", 2)}


def expect_traffic(ends, sizes=(100,)):
    server, client = ends.values()
    for end in (server, client):
        end.router.wait_for_port("core")
    for near, far in [(server, client), (client, server)]:
        for size in sizes:
            near.side.send(ipv4(size), 100)
            far.side.expect(ipv4(size), Label(102, 62))


@pytest.fixture
def ends(network):
    ends = make_ends(network)
    for end in ends.values():
        end.start()
    expect_traffic(ends)
    return ends


def test_frames_up_to_jumbo_size_cross_whole(ends):
    expect_traffic(ends, [28, 1496, 2030, 2048, 4100, 8996])


def test_a_client_may_start_before_its_server(network):
    ends = make_ends(network)
    ends["client"].start()
    port = ends["client"].router.port("core")
    assert port["state"] == "down" and port["reason"]
    ends["server"].start()
    expect_traffic(ends)


@pytest.mark.parametrize("role, survivor", [("server", "client"), ("client", "server")])
def test_the_link_returns_after_its_peer_is_stopped_or_killed(ends, role, survivor):
    for end_it in (ends[role].router.stop, ends[role].router.kill):
        end_it()
        ends[survivor].router.wait_for_port("core", "down")
        ends[role].start()
        expect_traffic(ends)


def test_a_peer_that_takes_nothing_costs_frames_that_are_counted(ends):
    server = ends["server"]
    with ends["client"].router.frozen():
        flood(server.router, server.side, server.side.inbound(ipv4(), 100), 10000)
        wait_until(lambda: server.router.drops().get("tx-queue-full"), "tx-queue-full drops")


def test_the_socket_is_a_file_that_goes_with_its_server(ends, network):
    assert (network.folder / "core.sock").is_socket()
    ends["client"].router.stop()
    assert (network.folder / "core.sock").is_socket()
    ends["server"].router.stop()
    assert not (network.folder / "core.sock").exists()
