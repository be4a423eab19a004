# Linked whole, since each stands in for functions that other libraries call.
fake_host = declare_dependency(dependencies: ctrl,
  link_whole: static_library('fake_host', 'fake_host.c', dependencies: ctrl))

# A control plane between a fake dataplane and a fake host.
testbed = declare_dependency(dependencies: fake_host,
  link_whole: static_library('testbed', 'client.c', 'fake_dataplane.c', 'testbed.c',
                             dependencies: ctrl))

# The real dataplane, on the caller's thread and with fake ports.
pipeline_rig = declare_dependency(dependencies: [fake_host, dp],
  link_whole: static_library('pipeline_rig', 'pipeline_rig.c', dependencies: [ctrl, dpdk]),
  link_args: '-Wl,--wrap=worker_run,--wrap=workers_call')
