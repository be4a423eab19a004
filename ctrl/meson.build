ctrl_library = static_library('ctrl',
  files('model/syntax.c'),
  dependencies: [base, jansson, libbsd, libconfig])
ctrl = declare_dependency(link_with: ctrl_library, dependencies: [base, jansson, libbsd, libconfig])
