bench_dependencies = [api_client, libbsd, libm, threads]
bench_library = static_library('bench',
  files('statistics.c',
        'load/frame.c', 'load/ledger.c', 'load/load.c', 'load/memif.c', 'load/pace.c',
        'load/saturate.c', 'load/schedule.c',
        'report/plot.c', 'report/report.c', 'report/table.c',
        'rig/chain.c', 'rig/entries.c', 'rig/forwarder.c', 'rig/machine.c', 'rig/probe.c',
        'rig/process.c', 'rig/router.c', 'rig/sandbox.c', 'rig/testpmd.c'),
  dependencies: bench_dependencies)
bench = declare_dependency(link_with: bench_library, dependencies: bench_dependencies)

bench_sources = files('catalog.c', 'main.c', 'options.c',
  'benchmarks/contracts.c', 'benchmarks/flood.c', 'benchmarks/footprint.c',
  'benchmarks/forwarding.c', 'benchmarks/isolation.c', 'benchmarks/lsp_scale.c',
  'benchmarks/lsp_setup.c', 'benchmarks/setup.c', 'benchmarks/switchlets.c')
