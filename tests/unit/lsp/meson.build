foreach name : ['settings', 'signalled', 'tunnels']
  unit_tests += [['lsp_' + name, files('test_' + name + '.c'), testbed]]
endforeach
unit_tests += [['lsp_reassembly', files('test_reassembly.c', '../../../daemon/reassembly.c'),
                [base, libbsd]]]
unit_tests += [['lsp_buckets', files('test_buckets.c'), pipeline_rig]]
