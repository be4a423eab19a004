bfd_rig = declare_dependency(sources: files('rig.c'), dependencies: testbed,
  link_args: '-Wl,--wrap=host_send')

unit_tests += [
  ['bfd_packet', files('test_packet.c'), ctrl],
  ['bfd_reception', files('test_reception.c'), bfd_rig],
  ['bfd_states', files('test_states.c'), bfd_rig],
  ['bfd_timing', files('test_timing.c'), bfd_rig],
]
