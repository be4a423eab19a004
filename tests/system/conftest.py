"""Fixtures of the system tests, which drive the real programs in network namespaces.

Programs come from $LSRD_BUILD, and those that must be fast from $LSRD_RELEASE_BUILD. Both are
build/ by default.
"""
import pytest

pytest.register_assert_rewrite("harness")

from harness import dissector  # noqa: E402
from harness.network import Network  # noqa: E402
from harness.rig import Rig  # noqa: E402


@pytest.fixture
def network():
    """An empty network of this test's own."""
    with Network() as fresh:
        yield fresh


@pytest.fixture(scope="module")
def module_network():
    with Network() as fresh:
        yield fresh


@pytest.fixture(scope="module")
def module_rig(request, module_network):
    module = request.module
    return Rig(module_network, module.CONFIG, **getattr(module, "RIG_OPTIONS", {})).start()


@pytest.fixture
def rig(module_rig):
    """The module's one router, made from its CONFIG and RIG_OPTIONS, as if it had just started."""
    module_rig.reset()
    yield module_rig
    module_rig.router.judge_log()


@pytest.fixture(scope="session")
def dissection(tmp_path_factory):
    """Fails the run's last test if tshark finds fault with any frame that a wire received."""
    yield
    complaints = dissector.complaints(tmp_path_factory.mktemp("dissector") / "sent.pcap")
    if complaints:
        pytest.fail("\n".join(["tshark rejects frames that lsrd sent:", *complaints]), False)


@pytest.fixture(autouse=True)
def dissected(request, dissection):
    exempt = request.node.get_closest_marker("undissected")
    dissector.attribute_to(None if exempt else request.node.nodeid)
