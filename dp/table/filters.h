/* The two ingress filters: the operator's list of rules, and each switchlet's. First match wins. */
#pragma once

#include "dp/reclaim.h"
#include "dp/table/slots.h"

struct filter {
	struct filter_rule rule; /* with its own copy of the program */
	uint32_t slot;
	char name[sizeof((struct entry_match){0}).filter.name];
};

/* Never changed, only replaced. */
struct filter_list {
	uint32_t count;
	struct filter filters[];
};

struct filter_table {
	struct filter_list *_Atomic lists[OPERATOR_FILTERS + 1]; /* NULL when empty */
	struct slot_table slots;                                 /* slot 0 stays empty */
	struct index_pool indexes;
};

/* What rules look at in a checked IPv4 packet. */
struct flow {
	const uint8_t *ip;
	uint32_t length, source, destination;
	uint16_t source_port, destination_port, vid;
	uint8_t port, protocol, dscp;
	bool has_ports;
	uint32_t work; /* rules tried and instructions allowed to run, so far */
};

void filter_table_create(struct dataplane *dataplane);

/* The slot of the filter with this name, or 0. */
uint32_t filter_table_find(const struct filter_table *table, const struct entry_match *match);

/* Adds the filter or changes its rule; a NULL rule removes it. */
void filter_table_put(struct dataplane *dataplane, const struct entry_match *match,
                      const struct filter_rule *rule, uint32_t slot);

/* The first filter of the list that matches, or NULL. */
const struct filter *filter_table_match(const struct filter_table *table, unsigned list,
                                        struct flow *flow);
