sample_grammar = files('sample_grammar.c')

foreach name : ['completion', 'printing', 'statement', 'tokens']
  unit_tests += [['vty_' + name, [files('test_' + name + '.c'), sample_grammar], [vty]]]
endforeach
