/* Sending packets (8.1), and packing LSAs and acknowledgments into them. */
#pragma once

#include "ctrl/ospf/database.h"
#include "ctrl/ospf/packet.h"

struct ospf_neighbor;
struct ospf_port;

/* The longest body that goes out unfragmented. */
size_t ospf_body_room(const struct ospf_port *port);

/* Where to send what is for one neighbour, and what is for all that are adjacent. */
uint32_t ospf_direct_address(const struct ospf_neighbor *neighbor);
uint32_t ospf_flooding_address(const struct ospf_port *port);

void ospf_send(struct ospf_port *port, enum ospf_packet_type type, uint32_t destination,
               struct reader body);

/* An update or an acknowledgment in the making. It goes out by itself whenever it is full. */
struct ospf_batch {
	struct ospf_port *port;
	enum ospf_packet_type type;
	uint32_t destination; /* 0 for the flooding address */
	struct writer body;
	uint32_t count;
	unsigned packets; /* sent so far */
};

struct ospf_batch ospf_batch_direct(const struct ospf_neighbor *neighbor,
                                    enum ospf_packet_type type);
void ospf_batch_add_lsa(struct ospf_batch *batch, struct lsa *lsa);
void ospf_batch_add_header(struct ospf_batch *batch, const struct lsa_header *header);

/* Each leaves it empty, and holding no memory. */
void ospf_batch_send(struct ospf_batch *batch);
void ospf_batch_discard(struct ospf_batch *batch);
