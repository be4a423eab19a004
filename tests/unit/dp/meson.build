foreach name : ['exact_table', 'route_table', 'swap']
  unit_tests += [['dp_' + name, files('test_' + name + '.c'), pipeline_rig]]
endforeach
