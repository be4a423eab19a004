base_library = static_library('base',
  files('address.c', 'ebpf_run.c', 'ebpf_verify.c', 'error.c', 'log.c', 'memory.c', 'quantity.c', 'suggest.c', 'tap.c', 'text.c',
        'text_file.c', 'timer.c', 'unix_socket.c'),
  include_directories: root)
base = declare_dependency(link_with: base_library, include_directories: root)
