rsvp_rig = declare_dependency(sources: files('rig.c'), dependencies: testbed,
  link_args: '-Wl,--wrap=host_send')

unit_tests += [['rsvp_codec', files('test_codec.c'), ctrl]]
foreach name : ['admission', 'hello', 'integrity', 'reduction', 'refusals', 'signalling']
  unit_tests += [['rsvp_' + name, files('test_' + name + '.c'), rsvp_rig]]
endforeach
