foreach name : ['colors', 'rates', 'sharing']
  unit_tests += [['qos_' + name, files('test_' + name + '.c'), [qos, libm]]]
endforeach
