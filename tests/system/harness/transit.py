"""A rig between two scripted RSVP neighbours: Paths come from west, and Resvs from east."""
import itertools

from . import rsvp
from .rig import ROUTER_ID
from .rsvp import Neighbor, changed, route
from .waiting import wait_for_value

WEST, HERE, OUT, EAST = "10.0.1.2", "10.0.1.1", "10.0.2.1", "10.0.2.2"
RATE, OUT_LABEL = 10e6, 777
_tunnels = itertools.count(1)


class Lsp:
    """The messages of one LSP, in a session of its own unless it is given one."""

    def __init__(self, bits=RATE, *more, to=rsvp.TAIL, session=None, id=1):
        self.session, self.bits, self.id = session or rsvp.session(next(_tunnels), to), bits, id
        self.path = changed([
            self.session, rsvp.hop(WEST, 42), rsvp.word(rsvp.TIME_VALUES, 30000),
            route(HERE, to) if to == ROUTER_ID else route(HERE, EAST, to),
            rsvp.word(rsvp.LABEL_REQUEST, 0x0800), rsvp.attribute(), rsvp.sender(id),
            rsvp.traffic(bits), rsvp.adspec()], *more)
        self.resv = [self.session, rsvp.hop(EAST), rsvp.word(rsvp.TIME_VALUES, 30000),
                     rsvp.word(rsvp.STYLE, rsvp.SHARED_EXPLICIT), rsvp.flowspec(bits),
                     rsvp.sender(id, rsvp.FILTER), rsvp.word(rsvp.LABEL, OUT_LABEL)]
        self.path_tear = [self.session, rsvp.hop(WEST, 42), rsvp.sender(id), rsvp.traffic(bits)]
        self.resv_tear = [self.session, rsvp.hop(EAST), *self.resv[3:6]]


class Transit:
    def __init__(self, rig):
        """Turning RSVP off and on forgets the last test's sessions and neighbours."""
        self.rig, self.west, self.east = rig, Neighbor(rig.west), Neighbor(rig.east)
        rig.router.config_path.write_text(rig.text(""))
        rig.api.call("reload")
        rig.reset()
        self._pass_farewells()
        self.expect_held(0, 0)

    def _pass_farewells(self):
        """The tears of the last test's sessions may be on their way. An answer comes after them."""
        for neighbor in self.west, self.east:
            stray = Lsp()
            neighbor.send(rsvp.RESV, changed(stray.resv, rsvp.hop(neighbor.side.peer)))
            neighbor.expect(rsvp.RESV_ERROR, stray.session)

    def pass_path(self, lsp):
        self.west.send(rsvp.PATH, lsp.path)
        path = self.east.expect(rsvp.PATH, lsp.session)
        own = rsvp.hop(EAST, int.from_bytes(path[rsvp.HOP].body[4:8], "big"))
        lsp.resv, lsp.resv_tear = changed(lsp.resv, own), changed(lsp.resv_tear, own)
        return path

    def set_up(self, lsp):
        """Returns the Resv that comes to west."""
        self.pass_path(lsp)
        self.east.send(rsvp.RESV, lsp.resv)
        return self.west.expect(rsvp.RESV, lsp.session)

    def refusal(self, lsp):
        self.west.send(rsvp.PATH, lsp.path)
        return self.west.expect(rsvp.PATH_ERROR, lsp.session)

    def held(self):
        """The number of labels, and the bandwidth."""
        return (len(self.rig.api.show("labels")),
                sum(row.get("reserved", 0) for row in self.rig.api.show("shares")))

    def expect_held(self, labels, bandwidth):
        wait_for_value(self.held, (labels, bandwidth))

    def expect_no_sessions(self):
        wait_for_value(lambda: self.rig.api.show("rsvp.sessions"), [])
