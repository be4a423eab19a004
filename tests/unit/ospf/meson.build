ospf_rig = declare_dependency(sources: files('rig.c'), dependencies: testbed,
  link_args: '-Wl,--wrap=host_send')

foreach name : ['packet', 'lsa', 'authentication']
  unit_tests += [['ospf_' + name, files('test_' + name + '.c'), ctrl]]
endforeach
foreach name : ['exchange', 'flooding', 'origination']
  unit_tests += [['ospf_' + name, files('test_' + name + '.c'), ospf_rig]]
endforeach
foreach name : ['database', 'routes']
  unit_tests += [['ospf_' + name, files('test_' + name + '.c'),
                  [ospf_rig, declare_dependency(link_args: '-Wl,--wrap=host_log')]]]
endforeach

# For tests/system/test_ospf_wire_captures.py.
executable('ospf_decode', 'decode.c', dependencies: ctrl)
