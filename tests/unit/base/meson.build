foreach name : ['address', 'ebpf_run', 'ebpf_verify', 'quantity', 'suggest', 'text', 'text_decode']
  unit_tests += [['base_' + name, files('test_' + name + '.c'), base]]
endforeach
