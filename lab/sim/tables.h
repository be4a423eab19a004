/* A router's forwarding entries, with no more of each than a walk needs. */
#pragma once

#include <uthash.h>

#include "dp/dataplane.h"

/* A large network has millions, so the paths and labels take only the room that they need. */
struct sim_action {
	uint8_t type; /* enum action_type */
	uint8_t port, path_count, label_count;
	uint16_t switchlet;
	port_set in_ports;
	uint32_t words[]; /* each path's port and next hop, and then the labels, top first; or a
	                     tunnel's name */
};

/* The header that filters see: that of a UDP packet. */
struct sim_flow {
	uint32_t source, destination;
};

struct sim_tables {
	struct sim_entry *entries; /* labels and routes */
	struct sim_tunnel *tunnels;
	uint32_t routes_of_length[33];
	struct sim_filter *filters; /* in the order in which they are tried */
};

/* These two return whether anything changed. */
bool sim_tables_set(struct sim_tables *tables, const struct entry_match *match,
                    const struct entry_action *action);
bool sim_tables_delete(struct sim_tables *tables, const struct entry_match *match);

void sim_tables_clear(struct sim_tables *tables);

/* These four return NULL if nothing matches. */
const struct sim_action *sim_tables_label(const struct sim_tables *tables, uint32_t space,
                                          uint32_t label);
const struct sim_action *sim_tables_route(const struct sim_tables *tables, uint32_t address);
const struct sim_action *sim_tables_tunnel(const struct sim_tables *tables, const char *name);
const struct sim_action *sim_tables_filter(const struct sim_tables *tables, unsigned list,
                                           unsigned port, struct sim_flow flow);

static inline struct path sim_action_path(const struct sim_action *action, unsigned index)
{
	return (struct path){action->words[2 * index], action->words[2 * index + 1]};
}

static inline uint32_t sim_action_label(const struct sim_action *action, unsigned index)
{
	return action->words[2 * action->path_count + index];
}
