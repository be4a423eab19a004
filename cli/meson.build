api_client_library = static_library('api_client', files('client.c', 'line_socket.c'),
  dependencies: [base, jansson])
api_client = declare_dependency(link_with: api_client_library, dependencies: [base, jansson])

# All of the vty that needs no terminal, so that tests can link it.
vty_library = static_library('vty',
  files('arguments.c', 'batch.c', 'cell.c', 'completion.c', 'execute.c', 'filter.c', 'grammar.c',
        'help.c', 'keywords.c', 'names.c', 'output.c', 'pager.c', 'report.c', 'session.c',
        'show.c', 'statement.c', 'table.c', 'tokens.c'),
  dependencies: [api_client, libbsd])
vty = declare_dependency(link_with: vty_library, dependencies: [api_client, libbsd, libm])

lsrctl_sources = files('editor.c', 'history_file.c', 'interactive.c', 'main.c')
