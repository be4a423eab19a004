/*
 * A port in memory shared with another program. DPDK's own driver is not used because it unmaps
 * the rings under a worker when the peer leaves, trusts the peer's offsets, and takes buffers one
 * at a time, which costs more than all the rest of forwarding.
 */
#pragma once

#include "dp/port/memif/protocol.h"
#include "dp/port/port.h"
#include "dp/watch.h"

enum { MEMIF_MAX_REGIONS = 16, MEMIF_LOG2_MOST_SLOTS = 14, MEMIF_CLIENT_BUFFER = 2048 };

struct memif_queue {
	struct memif_ring *ring;
	uint16_t mask;
	uint16_t next; /* the slot that we take or fill next; the worker writes it */
	int interrupt;
};

struct memif_region {
	uint8_t *start;
	uint64_t bytes;
};

/* One connection, from its first message on. */
struct memif_link {
	struct watch socket;
	struct dataplane *dataplane;
	struct memif_listener *listener; /* NULL in a client */
	struct port *port;               /* in a server, NULL until the client has named one */
	unsigned step;                   /* of a client's handshake */
	int memory;                      /* a client's, until it is sent */
	unsigned region_count;
	struct memif_region regions[MEMIF_MAX_REGIONS];
	struct memif_queue in, out;
};

struct memif_port {
	struct memif_listener *listener;
	struct memif_link *link;
	struct memif_link *_Atomic connected; /* `link`, once workers may use it */
	counter bad_slots;
	char path[108];
};

/* link.c */
struct memif_link *memif_link_create(struct dataplane *dataplane, int socket,
                                     void (*readable)(struct watch *watch));
/* Tells the peer why, unless `reason` is NULL. */
void memif_link_close(struct memif_link *link, const char *reason);
void memif_link_connected(struct memif_link *link);
bool memif_send(struct memif_link *link, const struct memif_message *message, int descriptor);
/* False if there is none yet, or if it closed the link. `*descriptor` is the caller's, or -1. */
bool memif_read(struct memif_link *link, struct memif_message *message, int *descriptor);
bool memif_map(struct memif_link *link, int memory, uint64_t bytes);

/* server.c */
bool memif_serve(struct port *port, struct error *error);
void memif_stop_serving(struct port *port);
void memif_listener_forget(struct memif_link *link);

/* client.c */
void memif_dial(struct port *port);

/* rings.c */
unsigned memif_receive(struct port *port, unsigned queue, struct rte_mbuf **mbufs, unsigned room);
unsigned memif_transmit(struct port *port, unsigned queue, struct rte_mbuf **mbufs, unsigned count);
