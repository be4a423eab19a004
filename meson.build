project('lsrd', 'c',
  version: '0.1.0',
  license: 'BSD-3-Clause',
  meson_version: '>= 1.0',
  default_options: ['c_std=gnu11', 'warning_level=2', 'werror=true', 'buildtype=debugoptimized'])

cc = meson.get_compiler('c')
add_project_arguments(
  '-D_GNU_SOURCE', '-DLSRD_VERSION="@0@"'.format(meson.project_version()),
  '-Wshadow', '-Wstrict-prototypes', '-Wmissing-prototypes', '-Wformat=2', '-Wundef',
  '-Wno-format-nonliteral', '-Wno-missing-field-initializers',
  cc.get_supported_arguments('-Wno-format-truncation'),
  language: 'c')
if get_option('fuzzers')
  add_project_arguments('-fsanitize=fuzzer-no-link', language: 'c')
  add_project_link_arguments('-fsanitize=fuzzer-no-link', language: 'c')
endif

root = include_directories('.')
jansson = dependency('jansson')
libbsd = dependency('libbsd')
libconfig = dependency('libconfig')
libpcap = dependency('libpcap')
libm = cc.find_library('m')
threads = dependency('threads')

subdir('base')
subdir('qos')
subdir('dp')
subdir('ctrl')
subdir('daemon')
subdir('cli')
subdir('bench')
subdir('lab')

# Programs are declared here so that they land at the top of the build folder.
executable('lsrd', daemon_sources, dependencies: daemon_dependencies, install: true)
executable('lsrctl', lsrctl_sources, dependencies: [vty, dependency('libedit')], install: true)
executable('lsr-bench', bench_sources, dependencies: bench, install: true)
executable('lsr-lab', lab_sources, dependencies: [lab_plan, api_client], install: true)
executable('lsr-sim', sim_sources, dependencies: [lab_plan, vty], install: true)

if get_option('tests')
  subdir('tests')
endif
