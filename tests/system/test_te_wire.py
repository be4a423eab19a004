"""TE LSAs on the wire, with tshark as the second opinion.

Foreign LSAs enter through a copy of lsr-sim that has the commands of tests/unit/te/probe.c.
"""
import re
import struct
from xml.etree import ElementTree

import pytest

from harness import sim
from harness.namespace import run
from harness.paths import BUILD, shared
from test_te import LINE, M, MESH, P1, P2, P3, UNNUMBERED, link, reserved_over_time

SWITCHING = {1: "psc-1", 2: "psc-2", 3: "psc-3", 4: "psc-4", 51: "l2sc", 100: "tdm", 150: "lsc",
             200: "fsc"}
PROTECTION = ["extra-traffic", "unprotected", "shared", "one-for-one", "one-plus-one", "enhanced"]
# With the number of different TE LSAs in each.
CAPTURES = {"tcpdump/ospf-gmpls.pcap": 3, "wireshark-wiki/mpls-te.cap": 11,
            "wireshark-wiki/wdm-ospf-te-rsvp-te.pcapng": 2}


@pytest.fixture
def probe(monkeypatch):
    path = BUILD / "tests/unit/te/te_probe"
    if not path.is_file():
        pytest.skip(f"{path} is missing: build with -Dtests=true")
    monkeypatch.setattr(sim, "program", lambda *_: str(path))


def tlv(kind, value):
    return f"{kind:04x}{len(value) // 2:04x}{value}" + "0" * (-len(value) % 8)


def shown(element, name):
    return [field.get("show") for field in element.iterfind(f".//*[@name='ospf.mpls.{name}']")]


def rates(element, name):
    return [int(re.search(r"\((\d+) bits/s", field.get("showname"))[1])
            for field in element.iterfind(f".//*[@name='ospf.mpls.{name}']")]


def descriptor_by_tshark(element):
    switching, = shown(element, "switching_type")
    values = {"switching": SWITCHING.get(int(switching), switching),
              "encoding": int(shown(element, "encoding")[0]),
              "max-lsp-bandwidth": rates(element, "pri"),
              "min-lsp-bandwidth": sum(rates(element, "minimum_lsp_bandwidth"))}
    return values | {"mtu": int(mtu) for mtu in shown(element, "interface_mtu") if int(mtu)}


def row_by_tshark(lsa):
    """The keys of `show te links` that the LSA's sub-TLVs give."""
    row = {}
    for part in lsa.iterfind("*[@show='Link Information']/*[@name='']"):
        kind = int(part.find("*[@name='ospf.tlv_type']").get("show"))
        if kind == 2:
            row["network" if shown(lsa, "linktype") == ["2"] else "to"], = shown(part, "linkid")
        elif kind == 3:
            row["address"], = shown(part, "local_addr")
        elif kind == 4 and shown(part, "remote_addr") != ["0.0.0.0"]:
            row["remote-address"], = shown(part, "remote_addr")
        elif kind == 5:
            row["metric"] = int(shown(part, "te_metric")[0])
        elif kind in (6, 7):
            row["max-bandwidth" if kind == 6 else "bandwidth"], = rates(part, "link_max_bw")
        elif kind == 8:
            row["unreserved"] = rates(part, "pri")
        elif kind == 9:
            mask = int(shown(part, "linkcolor")[0], 0)
            row["colors"] = [bit for bit in range(32) if mask >> bit & 1] or None
        elif kind == 11:
            row["identifier"] = int(shown(part, "local_id")[0]) or None
            row["remote-identifier"] = int(shown(part, "remote_id")[0]) or None
        elif kind == 14:
            mask = int(shown(part, "protection_capability")[0], 0)
            row["protection"] = PROTECTION[mask.bit_length() - 1] if mask else None
        elif kind == 15:
            row.setdefault("descriptors", []).append(descriptor_by_tshark(part))
        elif kind == 16:
            row["srlgs"] = [int(srlg) for srlg in shown(part, "shared_risk_link_group")]
    return row


def te_lsas(capture):
    """tshark's tree of each different TE LSA, by its body in hexadecimal."""
    tree = ElementTree.fromstring(run("tshark", "-nr", capture, "-Y", "ospf.lsa.mpls",
                                      "-Tpdml").stdout)
    return {lsa.get("value"): lsa
            for lsa in tree.iterfind(".//*[@show='MPLS Traffic Engineering LSA']")}


def exact(value, key=""):
    """lsrd shows the roundest rate that a float stands for, and tshark the float's own value."""
    if isinstance(value, dict):
        return {name: exact(member, name) for name, member in value.items()}
    if isinstance(value, list):
        return [exact(item, key) for item in value]
    if key.endswith(("bandwidth", "unreserved")):
        return struct.unpack("f", struct.pack("f", value / 8))[0] * 8
    return value


def counterpart(row, expected):
    return {key: exact(row).get(key) for key in expected}


@pytest.mark.parametrize("name", CAPTURES)
def test_captured_lsas_decode_to_tsharks_values(probe, name):
    lsas = te_lsas(shared(f"captures/{name}"))
    assert len(lsas) == CAPTURES[name]
    addresses = {address for lsa in lsas.values() for address in shown(lsa, "routerid")}
    report = sim.simulate(LINE, "".join(
        [f"20 ctl p1 probe originate instance {100 + i} body {body}\n"
         for i, body in enumerate(lsas)] +
        [f"end ctl p3 show path to {address}\n" for address in addresses]) +
        "end ctl p3 show te links")
    rows = {row["instance"]: row for row in report.show("p3", "te links")}
    for i, lsa in enumerate(lsas.values()):
        expected = row_by_tshark(lsa)
        assert expected or shown(lsa, "routerid")
        assert not expected or counterpart(rows[100 + i], expected) == expected
    for address in addresses:
        assert report.show("p3", f"path to {address}")[-1]["to"] == P1


def test_tshark_reads_ours_as_we_do(tmp_path):
    capture = tmp_path / "mesh.pcap"
    report = sim.simulate(MESH, "20 ctl p1 add hold h port p2 bandwidth 30M\n"
                          "end ctl p4 show te links", pcap=capture)
    assert not run("tshark", "-nr", capture, "-Y", "_ws.expert || _ws.malformed").stdout
    lsas = te_lsas(capture).values()
    decoded = [row for row in map(row_by_tshark, lsas) if "descriptors" in row]
    for row in report.show("p4", "te links"):
        assert any(counterpart(row, expected) == expected for expected in decoded), row
    assert {"srlgs", "identifier", "network", "protection"} <= set().union(*decoded)
    assert len({address for lsa in lsas for address in shown(lsa, "routerid")}) == 4


def test_unknown_tlvs_are_flooded_untouched(probe, tmp_path):
    body = tlv(0x7777, "c0ffee") + tlv(2, tlv(1, "01") + tlv(0x8001, "0badf00d01") +
                                       tlv(2, "0aff0009") + tlv(5, "0000002a"))
    capture = tmp_path / "line.pcap"
    report = sim.simulate(LINE, f"20 ctl p1 probe originate instance 100 body {body}\n"
                          "end ctl p3 show te links", pcap=capture)
    assert link(report.show("p3", "te links"), P1, "10.255.0.9")["metric"] == 42
    carriers = run("tshark", "-nr", capture, "-Y", f"frame contains {bytes.fromhex(body).hex(':')}",
                   "-Tfields", "-eospf.srcrouter").stdout
    assert carriers.split() == [P1, P2]


def test_a_malformed_lsa_is_counted_and_displaces_the_link(probe):
    body = tlv(2, tlv(1, "01") + tlv(2, "0aff0002") + tlv(8, "00000000"))
    report = sim.simulate(LINE, f"20 ctl p1 probe originate instance 1 body {body}\n"
                          "end ctl p3 show te links\nend ctl p3 show drops", warnings=True)
    assert not [row for row in report.show("p3", "te links") if row["from"] == P1]
    assert {"reason": "te-bad-lsa", "packets": 1} in report.show("p3", "drops")
    assert [(warning["node"], warning["message"]) for warning in report["warnings"]] == [
        (node, f"dropped a packet from {P1} (te-bad-lsa): TE LSA 1: sub-TLV 8 cannot have length 4")
        for node in ("p2", "p3")]


def test_a_malformed_identifier_is_counted_and_the_configured_one_is_used(probe):
    lab = LINE.replace('["p2", "p3"] )', f'{{ ends = ["p2", "p3"]; {UNNUMBERED} }} )')
    report = sim.simulate(lab, f"""
        20 ctl p3 probe originate port p2 body {tlv(4, tlv(1, "01"))}
        25 ctl p1 show te links
        30 ctl p2 add te-link p3 remote-identifier 1
        end ctl p1 show te links
        end ctl p2 show drops""", warnings=True)
    assert "remote-identifier" not in link(report.show("p1", "te links", at=25), P2, P3)
    assert link(report.show("p1", "te links"), P2, P3)["remote-identifier"] == 1
    assert {"reason": "te-bad-lsa", "packets": 1} in report.show("p2", "drops")


def test_a_client_can_force_a_flood(probe):
    script = f"""
        20 ctl p1 add hold h port p2 bandwidth {50 * M}
        21 ctl p1 set hold h bandwidth {51 * M}
        22 ctl p1 probe flood instance 1"""
    assert reserved_over_time(script, [21.9, 22.1]) == [50, 51]
