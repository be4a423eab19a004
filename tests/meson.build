cmocka = dependency('cmocka')
subdir('support')

# Each part's folder adds its tests: name, sources, dependencies.
unit_tests = []
subdir('unit/base')
subdir('unit/qos')
subdir('unit/ctrl')
subdir('unit/bfd')
subdir('unit/rsvp')
subdir('unit/dp')
subdir('unit/ospf')
subdir('unit/rsvp_decode')
subdir('unit/cli')
subdir('unit/bench')
subdir('unit/lab')
subdir('unit/te')
subdir('unit/lsp')

foreach unit : unit_tests
  test(unit[0], executable('test_' + unit[0], unit[1], dependencies: [cmocka, unit[2]]))
endforeach

if get_option('fuzzers')
  subdir('fuzz')
endif
