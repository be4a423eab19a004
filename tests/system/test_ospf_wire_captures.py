"""Every OSPF packet captured from real routers, as lsrd's decoders and as tshark read it."""
import ipaddress
import json
import subprocess

import pytest

from harness.namespace import run
from harness.paths import program, shared

# The numbers of OSPF packets are tshark's.
CAPTURES = {
    "tcpdump/ospf-gmpls.pcap": 3,
    "tcpdump/ospf_graceful_restart_rfc3623.pcap": 1,
    "wireshark-wiki/mpls-te.cap": 143,
    "wireshark-wiki/ospf.cap": 31,
    "wireshark-wiki/wdm-ospf-te-rsvp-te.pcapng": 2,
}
FIELDS = """version msg packet_length srcrouter area_id checksum auth.type v2.options
    hello.network_mask hello.hello_interval hello.router_priority hello.router_dead_interval
    hello.designated_router hello.backup_designated_router hello.active_neighbor
    db.interface_mtu dbd db.dd_sequence link_state_id ls.number_of_lsas
    lsa lsa.age lsa.id advrouter lsa.seqnum lsa.chksum lsa.length
    lsid_opaque_type lsid.opaque_id lsid_te_lsa.instance
    v2.router.lsa.flags lsa.number_of_links lsa.router.linkid lsa.router.linkdata
    lsa.router.linktype lsa.router.metric0 lsa.network.netmask lsa.network.attchrtr
    lsa.asext.netmask lsa.asext.type metric lsa.asext.fwdaddr lsa.asext.extrttag""".split()
RESERVED_SEQUENCE = 0x80000000


def number(text):
    return int(ipaddress.IPv4Address(text)) if "." in text else int(text, 0)


def tshark(name, *options):
    return json.loads(run("tshark", "-n", "-r", shared(f"captures/{name}"), "-Yospf", "-Tjson",
                          *options).stdout)


@pytest.mark.parametrize("name", CAPTURES)
def test_each_packet_decodes_to_tsharks_values(name):
    packets = [frame["_source"]["layers"]["ospf_raw"][0] for frame in tshark(name, "-x")]
    theirs = [{field.removeprefix("ospf."): [*map(number, values)]
               for field, values in frame["_source"]["layers"].items()}
              for frame in tshark(name, *(f"-eospf.{field}" for field in FIELDS))]
    decoded = subprocess.run([program("tests/unit/ospf/ospf_decode")], check=True, text=True,
                             input="\n".join(packets), capture_output=True).stdout
    assert len(packets) == CAPTURES[name]
    for ours, expected in zip(map(json.loads, decoded.splitlines()), theirs, strict=True):
        if expected.get("lsa.seqnum") == [RESERVED_SEQUENCE]:  # RFC 2328 section 12.1.6
            expected["bad-lsa"] = [RESERVED_SEQUENCE]
        assert ours == expected
