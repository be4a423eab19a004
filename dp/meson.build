# DPDK is linked statically, with only these drivers: a shared DPDK loads some two hundred at
# every start.
dpdk_drivers = [
  'bus_auxiliary', 'bus_pci', 'bus_vdev', 'common_iavf', 'common_mlx5', 'mempool_ring',
  'net_bnxt', 'net_e1000', 'net_ena', 'net_i40e', 'net_iavf', 'net_ice', 'net_igc', 'net_ixgbe',
  'net_af_packet', 'net_mlx5', 'net_virtio', 'net_vmxnet3',
]
dpdk_libraries = [
  'fib', 'rib', 'ip_frag', 'security', 'cryptodev', 'hash', 'ethdev', 'meter', 'net', 'pci',
  'mbuf', 'mempool', 'rcu', 'ring', 'timer', 'eal', 'telemetry', 'kvargs',
]

# One argument, or Meson would move the libraries out from between the two flags.
dpdk_archives = '-Wl,--whole-archive'
foreach name : dpdk_drivers + dpdk_libraries
  dpdk_archives += ',-l:librte_@0@.a'.format(name)
endforeach
dpdk_link = [dpdk_archives + ',--no-whole-archive,-lnuma,-lfdt,-lmlx5,-libverbs']

dpdk = declare_dependency(
  compile_args: '-DALLOW_EXPERIMENTAL_API',
  dependencies: [
    dependency('libdpdk', include_type: 'system').partial_dependency(compile_args: true),
    jansson, libbsd, libm, threads,
  ])

multiarch = run_command(cc.cmd_array(), '-print-multiarch', check: true).stdout().strip()
steer_object = custom_target('steer.bpf.o',
  input: 'port/steer.bpf.c',
  output: 'steer.bpf.o',
  depfile: 'steer.bpf.d',
  command: [find_program('clang'), '-target', 'bpf', '-O2', '-g', '-Wall', '-Werror',
            '-I/usr/include/' + multiarch, '-I' + meson.project_source_root(),
            '-MD', '-MF', '@DEPFILE@', '-c', '@INPUT@', '-o', '@OUTPUT@'])
steer_header = custom_target('steer_object.h',
  input: steer_object,
  output: 'steer_object.h',
  capture: true,
  command: ['sh', '-c', 'od -An -v -tu1 "$0" | sed "s/[0-9][0-9]*/&,/g"', '@INPUT@'])

dp_dependencies = [base, qos, dpdk, dependency('libbpf'), dependency('libxdp'), dependency('libmnl'),
                   libpcap]
dp_library = static_library('dp',
  files(
    'environment.c', 'host_path.c', 'pools.c', 'reclaim.c', 'runtime.c', 'trace.c', 'worker.c',
    'watch.c', 'workers.c',
    'port/af_packet.c', 'port/af_xdp.c', 'port/ethdev.c', 'port/interface.c',
    'port/interface_mute.c', 'port/port.c', 'port/steer.c',
    'port/tap.c',
    'port/memif/client.c', 'port/memif/link.c', 'port/memif/rings.c', 'port/memif/server.c',
    'stage/balance.c', 'stage/filter.c',
    'stage/forward.c', 'stage/fragment.c', 'stage/host.c', 'stage/icmp.c', 'stage/ipv4.c',
    'stage/mpls.c', 'stage/pipeline.c', 'stage/police.c', 'stage/shaper.c',
    'stage/transmit.c', 'stage/vlan.c',
    'table/actions.c', 'table/entries.c', 'table/exact.c', 'table/filters.c',
    'table/meters.c',
    'table/neighbors.c', 'table/paths.c', 'table/pcap_run.c', 'table/routes.c',
    'table/shares.c', 'table/slots.c', 'table/tunnels.c', 'table/vlans.c'),
  steer_header,
  dependencies: dp_dependencies)
dp = declare_dependency(link_with: dp_library, link_args: dpdk_link, dependencies: dp_dependencies)
