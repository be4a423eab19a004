foreach name : ['frame', 'load', 'schedule', 'statistics', 'table']
  unit_tests += [['bench_' + name, files('test_' + name + '.c'), bench]]
endforeach
