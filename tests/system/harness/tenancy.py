"""The tenants gold and silver on a rig with three ports, of which gold lacks north."""
import contextlib

from .api import Client

THREE_PORTS = {"ports": {"west": "", "east": "", "north": ""}}
SWITCHLETS = """
switchlets = (
  { name = "gold"; labels = "1000-1999"; ports = ["west", "east"]; bandwidth = "40M";
    socket = "gold.sock"; },
  { name = "silver"; labels = "2000-2999"; bandwidth = "10M"; socket = "silver.sock"; } );
"""


def socket_of(rig, switchlet):
    return rig.router.folder / f"{switchlet}.sock"


def connect(rig, switchlet):
    return contextlib.closing(Client(socket_of(rig, switchlet)))


@contextlib.contextmanager
def tenant(rig, switchlet):
    """A client of that switchlet's socket. What any tenant made is gone afterwards."""
    with connect(rig, switchlet) as client:
        yield client
    rig.router.config_path.write_text(rig.text(""))
    rig.api.call("reload")


def transact(client, *commands):
    client.call("begin")
    for command in commands:
        client.do(command)
    return client.call("commit")


def expect_refusal(rig, client, command, named, params=None):
    """It is refused with a reason that has `named` in it, and nothing changes."""
    def state():
        return [rig.api.show(kinds) for kinds in
                ("switchlets", "shares", "labels", "filters", "contexts", "holds")]

    before = state()
    error = client.refusal(command, params)
    assert named in error.message
    assert state() == before
    return error
