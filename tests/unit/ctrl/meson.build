foreach name : ['history', 'isolation', 'printing', 'rollback', 'terms']
  unit_tests += [['ctrl_' + name, files('test_' + name + '.c', 'random_request.c'), testbed]]
endforeach
