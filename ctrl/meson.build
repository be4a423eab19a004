ctrl_dependencies = [base, jansson, libbsd, libconfig, dependency('libcrypto'), libm, libpcap]
ctrl_library = static_library('ctrl',
  files(
    'commit.c', 'kinds.c', 'layout.c', 'node.c', 'protocols.c', 'rejects.c', 'settings.c',
    'api/change_commands.c', 'api/command.c', 'api/counters.c', 'api/describe.c', 'api/events.c',
    'api/session.c', 'api/show.c', 'api/trace.c',
    'bfd/bfd.c', 'bfd/packet.c', 'bfd/receive.c', 'bfd/session.c', 'bfd/settings.c', 'bfd/show.c',
    'bfd/table.c', 'bfd/timing.c', 'bfd/transmit.c',
    'forwarding/entries.c', 'forwarding/label.c', 'forwarding/neighbor.c', 'forwarding/port.c',
    'forwarding/port_live.c', 'forwarding/rib.c', 'forwarding/route.c', 'forwarding/vlan.c',
    'model/change.c', 'model/draft.c', 'model/file_load.c', 'model/file_print.c', 'model/record.c',
    'model/store.c', 'model/syntax.c', 'model/value.c',
    'ospf/advertise.c', 'ospf/aging.c', 'ospf/authentication.c', 'ospf/database.c',
    'ospf/election.c', 'ospf/exchange.c', 'ospf/flood.c', 'ospf/hello.c', 'ospf/input.c',
    'ospf/keys.c', 'ospf/lsa.c', 'ospf/neighbor.c', 'ospf/originate.c', 'ospf/ospf.c',
    'ospf/output.c', 'ospf/packet.c', 'ospf/port.c', 'ospf/request.c', 'ospf/retransmit.c',
    'ospf/routes.c', 'ospf/settings.c', 'ospf/show.c', 'ospf/show_database.c', 'ospf/spf.c',
    'ospf/table.c', 'ospf/update.c',
    'rsvp/settings.c',
    'switchlet/divider.c', 'switchlet/division.c', 'switchlet/filters.c',
    'switchlet/program_ebpf.c', 'switchlet/program_pcap.c', 'switchlet/service.c',
    'switchlet/switchlet.c', 'switchlet/terms.c', 'switchlet/view.c'),
  dependencies: ctrl_dependencies)
ctrl = declare_dependency(link_with: ctrl_library, dependencies: ctrl_dependencies)
