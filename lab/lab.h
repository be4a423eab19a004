/* A lab on this machine. All that it consists of hangs from its run folder. */
#pragma once

#include "lab/plan/topology.h"

#define LAB_DEFAULT_NAME "lab"

enum { LAB_LONGEST_NAME = 31 };

struct lab {
	const char *name;
	int lock;                      /* the run folder while it is locked; otherwise -1 */
	struct lab_topology *topology; /* NULL until a file has been read */
};

/* Returned by value, like `struct short_text`. It always fits in a Unix socket's address. */
struct lab_path {
	char text[108];
};

/* The run folder, with `format` appended. */
struct lab_path lab_path(const struct lab *lab, const char *format, ...)
	__attribute__((format(printf, 2, 3)));

/* A file in the folder where a router's lsrd runs. */
struct lab_path lab_router_path(const struct lab *lab, const struct lab_node *router,
                                const char *file);

/* What to type for a command on this lab, for use in a remedy. */
struct short_text lab_command_text(const struct lab *lab, const char *command);

/* False, with the remedy, unless this process may manage labs. */
bool lab_require_root(struct error *error);

/* Makes and locks the run folder. Refused if the lab exists, in whatever state. */
bool lab_claim(struct lab *lab, struct error *error);

/* Fills a claimed run folder, keeping `text` from which the topology was read. */
bool lab_furnish(const struct lab *lab, const char *text, struct error *error);

/* Records that the start is complete, which `lab_open` requires. */
bool lab_mark_started(const struct lab *lab, struct error *error);

/* Waits for the lock, LOCK_SH or LOCK_EX, which lasts until exit or exec. False if no lab is up. */
bool lab_lock(struct lab *lab, int mode);

/* Locks a started lab against `down`, and reads its topology. */
bool lab_open(struct lab *lab, struct error *error);

/* Deletes the run folder, whose namespaces must have been removed. */
bool lab_remove_folder(const struct lab *lab, struct error *error);

void lab_close(struct lab *lab);
