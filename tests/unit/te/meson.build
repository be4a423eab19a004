unit_tests += [
  ['te_brute_force', files('test_brute_force.c', 'model.c'), ctrl],
  ['te_cspf', files('test_cspf.c'), ctrl],
  ['te_lsa', files('test_lsa.c'), ctrl],
]

# For tests/system/test_te_wire.py, and for timing CSPF.
executable('te_probe', 'probe.c', sim_sources, dependencies: [lab_plan, vty],
           link_args: '-Wl,--wrap=te_protocol')
