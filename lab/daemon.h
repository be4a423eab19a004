/* The lsrd of each router: checking its configuration, starting it and waiting for it. */
#pragma once

#include <sys/types.h>

#include "cli/client.h"
#include "lab/lab.h"

/* Has `lsrd --check` judge a router's configuration. The error has the lab file's line. */
bool lab_daemon_check(const struct lab_topology *topology, const struct lab_node *router,
                      struct error *error);

/* Writes the router's configuration and starts its lsrd, which outlives this process. */
bool lab_daemon_start(const struct lab *lab, const struct lab_node *router, pid_t *process,
                      struct error *error);

/* Starts its lsrd from the configuration that it has, which `write` may have changed. */
bool lab_daemon_launch(const struct lab *lab, const struct lab_node *router, pid_t *process,
                       struct error *error);

/* The process that listens on the router's socket, whether it answers or not; 0 if none does. */
pid_t lab_daemon_process(const struct lab *lab, const struct lab_node *router);

/* Waits until a started lsrd answers. If it ends instead, the error quotes its log. */
bool lab_daemon_await(const struct lab *lab, const struct lab_node *router, pid_t process,
                      struct error *error);

/* The rows of a `show` on a router, trying once, or NULL. It takes `parameters`, or NULL. */
json_t *lab_daemon_rows(const struct lab *lab, const struct lab_node *router, const char *method,
                        json_t *parameters, struct error *error);

/* A row's text under a key; empty if it has none. */
static inline const char *lab_row_text(const json_t *row, const char *key)
{
	return json_string_value(json_object_get(row, key)) ?: "";
}

/* Likewise a number; 0 if it has none. */
static inline double lab_row_number(const json_t *row, const char *key)
{
	return json_number_value(json_object_get(row, key));
}

/* True if a router's lsrd answers a request. It accepts connections before it can. */
bool lab_daemon_answers(const struct lab *lab, const struct lab_node *router);
