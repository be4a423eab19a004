daemon_sources = files('api_server.c', 'channels.c', 'host.c', 'interfaces.c', 'main.c', 'netlink.c',
                       'reassembly.c', 'rsvp_channel.c', 'tenants.c', 'watcher.c')
daemon_dependencies = [ctrl, dp, dependency('libevent_core'), dependency('libmnl')]
