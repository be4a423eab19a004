api_client_library = static_library('api_client', files('client.c', 'line_socket.c'),
  dependencies: [base, jansson])
api_client = declare_dependency(link_with: api_client_library, dependencies: [base, jansson])
