# Each has fuzz_NAME.c and seeds/NAME/. Name, more sources, dependencies.
fuzzers = [
  ['api', [], testbed],
  ['bfd', [], bfd_rig],
  ['command_line', sample_grammar, vty],
  ['config_file', [], testbed],
  ['ebpf', [], base],
  ['gml', [], lab_plan],
  ['lab_file', [], lab_plan],
  ['ospf', [], ospf_rig],
  ['pcap', files('../../dp/table/pcap_run.c'), ctrl],
  ['pipeline', [], pipeline_rig],
  ['rsvp', [], rsvp_rig],
  ['te', [], ctrl],
]

foreach fuzzer : fuzzers
  name = 'fuzz_' + fuzzer[0]
  program = executable(name, name + '.c', fuzzer[1], dependencies: fuzzer[2],
                       link_args: '-fsanitize=fuzzer')
  test(name, find_program('fuzz.sh'), suite: 'fuzz', timeout: 120,
       args: [program, meson.current_source_dir() / 'seeds' / fuzzer[0],
              '-seed=1', '-max_total_time=3'])
endforeach
