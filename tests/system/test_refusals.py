"""A wrong command names the word at fault and changes nothing."""
import pytest

from harness.api import BAD_PARAMETERS, REFUSED, UNKNOWN_METHOD

CONFIG = """
labels = ( { in = 100; out = [200]; via = "10.0.2.2"; } );
routes = ( { prefix = "203.0.113.0/24"; via = "10.0.2.2"; } );
vlans = ( { port = "west"; vid = 10; to = "east"; } );
"""


def expect_refusal(rig, codes, named, *call):
    before = rig.router.running_config()
    error = rig.api.refusal(*call)
    assert error.code in codes and named in error.message
    assert rig.router.running_config() == before


@pytest.mark.parametrize("command, named", [
    ("add.label in 500 vai 10.0.2.2", "via"),
    ("add.label out 200 via 10.0.2.2", "in"),
    ("add.label in 15", "16"),
    ("add.label in 1048576", "1048576"),
    ("add.label in 4294967796", "4294967796"),
    ("add.label in 18446744073709552116", "18446744073709552116"),
    ("add.label in -500", "-500"),
    ("add.label in 500x", "500x"),
    ("add.label in 500 out 1048576 via 10.0.2.2", "1048576"),
    ("add.label in 500 out 16,17,18,19,20,21,22,23,24,25,26,27,28 via 10.0.2.2", "12"),
    ("add.label in 500 via 10.0.2.256", "10.0.2.256"),
    ("add.label in 500 count 0", "count"),
    ("add.label in 500 ttl pip", "pipe"),
    ("add.label in 500 via 10.0.2.2 bandwidth 40X", "40X"),
    ("add.label in 500 via 10.0.2.2 bandwidth 99999999999999999999G", "99999999999999999999G"),
    ("add.route prefix 100.64.0.0/33 via 10.0.2.2", "100.64.0.0/33"),
    ("add.route prefix 100.64.0.0/24", "via"),
    ("add.vlan port west vid 4095 to east", "4094"),
    ("add.vlan port west vid 65556 to east", "65556"),
    ("add.neighbor address 10.0.2.3 mac 02:00:00:00:00", "02:00:00:00:00"),
    ("add.switchlet name gold labels 1999-1000", "1999-1000"),
    ("add.switchlet name go/ld", "go/ld"),
    ("add.port name north type af_pakcet device dev3", "af_packet"),
    ("add.port name sixteen-letters-x type tap device dev3", "15"),
    ("set.port name west mtu 575", "576"),
    ("set.port name west mtu 67036", "67036"),
    ("show.labels colour red", "colour"),
])
def test_a_malformed_value_or_key_is_named(rig, command, named):
    expect_refusal(rig, [BAD_PARAMETERS], named, command)


@pytest.mark.parametrize("value", [2**32 + 500, -2**32 + 500, 500.5, 1e300, True, [500], {}, "",
                                   "5\0" "00"], ids=repr)
def test_a_json_value_that_is_not_a_label_is_never_made_into_one(rig, value):
    before = rig.router.running_config()
    assert rig.api.refusal("add.label", {"in": value}).code < 0
    assert rig.router.running_config() == before


@pytest.mark.parametrize("command, named", [
    ("add.label in 1048570 count 7", "count"),
    ("add.label in 500 out 1048570 via 10.0.2.2 count 7", "count"),
    ("add.label in 500 out 200", "via"),
    ("add.route prefix 100.64.0.1/24 via 10.0.2.2", "100.64.0.0/24"),
    ("add.route prefix 255.255.254.0/24 via 10.0.2.2 count 3", "count"),
    ("add.vlan port west vid 4090 to east count 6", "count"),
    ("add.vlan port west vid 20 pop 2 to east", "pop"),
    ("add.vlan port west swap 20 to east", "swap"),
    ("add.vlan port west inner-vid 20 to east", "inner-vid"),
    ("add.port name north type tap device north address 10.0.3.1/24", "north"),
])
def test_keys_that_do_not_fit_together_are_named(rig, command, named):
    expect_refusal(rig, [BAD_PARAMETERS, REFUSED], named, command)


@pytest.mark.parametrize("command, named", [
    ("add.label in 100", "100"),
    ("add.label in 90 count 20", "100"),
    ("set.label in 500 out 200", "500"),
    ("del.label in 500", "500"),
    ("del.label in 100 count 2", "101"),
    ("add.label in 500 via 10.0.9.2", "10.0.9.2"),
    ("add.label in 500 via 10.0.2.1", "10.0.2.1"),
    ("add.route prefix 203.0.113.0/24 via 10.0.1.2", "203.0.113.0/24"),
    ("add.vlan port west vid 20 to south", "south"),
    ("add.neighbor address 10.0.9.2 mac 02:00:00:00:09:02", "10.0.9.2"),
    ("del.port name east", "10.0.2.2"),
    ("set.port name east address 10.0.9.1/24", "10.0.2.2"),
])
def test_a_conflict_with_the_routers_state_is_named(rig, command, named):
    expect_refusal(rig, [REFUSED], named, command)
    rig.expect_swap()


@pytest.mark.parametrize("keys, named", [
    ("name north type af_packet device nosuch", "nosuch"),
    ("name north type af_xdp device nosuch", "nosuch"),
    ("name north type af_packet device dev1", "dev1"),
    ("name north type tap device lo", "lo"),
    ("name north type memif device no/such/folder.sock", "no/such"),
    ("name north type memif device lsrd.conf", "lsrd.conf"),
    ("name north type pci device ffff:ff:1f.7", "ffff:ff:1f.7"),
    ("name lo type tap device dev3", "lo"),
])
def test_a_port_that_cannot_be_made_leaves_linux_as_it_was(rig, keys, named):
    before = rig.router.namespace.state()
    expect_refusal(rig, [REFUSED], named, f"add.port address 10.0.3.1/24 {keys}")
    assert rig.router.namespace.state() == before
    assert rig.router.config_path.read_text() == rig.text()


def test_a_port_whose_new_device_is_missing_keeps_its_old_one(rig):
    before = rig.router.namespace.state()
    expect_refusal(rig, [REFUSED], "nosuch", "set.port name east device nosuch")
    assert rig.router.namespace.state() == before
    rig.router.wait_for_port("east")
    rig.expect_swap()


def test_subnets_of_ports_may_not_overlap(rig):
    expect_refusal(rig, [REFUSED], "west",
                   "add.port name north type tap device dev3 address 10.0.1.129/25")


def test_an_unknown_method_suggests_the_nearest(rig):
    expect_refusal(rig, [UNKNOWN_METHOD], "add.label", "add.lable in 500")
