"""What the system tests share. The fixtures that hand it out are in conftest.py.

paths      where the programs and the outside material are
waiting    polling for a condition
namespace  one network namespace, and commands inside it
api        a JSON-RPC client
router     one lsrd process and its log
wire       a raw socket at the far end of a port
network    namespaces, routers and the links between them, removed together
rig        one router with a wire on each port, which is what most tests need
packets    frames as bytes
icmp       ICMP errors and their extensions
traffic    paced streams of frames, and TCP connections
peer       what FRR and BIRD have in common; frr and bird run them
hub        one router with FRR or BIRD behind each port
freertr    freeRtr, as a live RSVP-TE peer
rsvp       RSVP messages as bytes, and a scripted neighbour
transit    a rig between two such neighbours
dissector  tshark's opinion of the frames that lsrd sent
sim        one run of lsr-sim, and its report
"""
