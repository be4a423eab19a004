qos_library = static_library('qos', files('bucket.c', 'meter.c', 'share.c'), dependencies: base)
qos = declare_dependency(link_with: qos_library, dependencies: base)
