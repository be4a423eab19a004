# The plan does no I/O, so that programs which make no namespaces can read lab files too.
lab_plan_library = static_library('lab_plan',
  files('plan/addresses.c', 'plan/drawing.c', 'plan/file.c', 'plan/gml.c', 'plan/gml_lab.c',
        'plan/links.c', 'plan/names.c',
        'plan/nodes.c', 'plan/protocols.c', 'plan/router.c', 'plan/routes.c', 'plan/setting.c', 'plan/topology.c',
        'plan/tree.c', 'plan/tree_text.c'),
  dependencies: ctrl)
lab_plan = declare_dependency(link_with: lab_plan_library, dependencies: ctrl)

lab_sources = files('access.c', 'convergence.c', 'daemon.c', 'lab.c', 'lifecycle.c', 'main.c', 'map.c', 'namespace.c',
  'patience.c', 'program.c', 'readiness.c', 'report.c', 'teardown.c', 'wiring.c')

sim_sources = files(
  'sim/actions.c', 'sim/capture.c', 'sim/channels.c', 'sim/check.c',
  'sim/dataplane.c', 'sim/faults.c',
  'sim/forward.c', 'sim/host.c', 'sim/main.c', 'sim/network.c', 'sim/report.c', 'sim/router.c',
  'sim/script.c', 'sim/settings.c', 'sim/sim.c', 'sim/tables.c', 'sim/vty.c', 'sim/walk.c',
  '../dp/table/pcap_run.c')
