/* OSPFv2 in one area, and what it offers to those that flood opaque LSAs through it (RFC 5250). */
#pragma once

#include "base/wire.h"
#include "ctrl/protocol.h"

extern const struct protocol ospf_protocol;

/* Any of these may be NULL. They must not call back into OSPF, but may start a timer that does. */
struct ospf_listener {
	uint8_t opaque_type;
	/* An area-scope LSA of that type, our own too, is new or changed; or, with NULL, is
	 * flushed. */
	void (*lsa_changed)(struct node *node, uint32_t router, uint32_t opaque_id,
	                    const struct reader *body);
	/* What ospf_link or ospf_find_link_opaque gives for the port may have changed. */
	void (*link_changed)(struct node *node, unsigned port);
	/* SPF has run, so what ospf_reaches gives may have changed. */
	void (*routes_changed)(struct node *node);
};

/* From a protocol's `start`. It outlives OSPF being switched off and on. */
void ospf_listen(struct node *node, const struct ospf_listener *listener);

/* A port as our router-LSA has it: a link to a fully adjacent neighbour, or to a transit network.
 */
struct ospf_link {
	bool multi_access;
	uint32_t link_id;        /* the neighbour's router ID, or the designated router's address */
	uint32_t remote_address; /* the neighbour's; 0 if multi-access */
	uint32_t cost;
};

/* False if the port has no such link. */
bool ospf_link(const struct node *node, unsigned port, struct ospf_link *link);

/* Whether the last SPF reached the router, without which its opaque LSAs are not to be used. */
bool ospf_reaches(const struct node *node, uint32_t router);

/*
 * Says what our area-scope LSA of this type and 24-bit ID is to hold; a NULL `body` for no LSA.
 * OSPF keeps it, and sees to sequence numbers, MinLSInterval, refreshing, flushing what an earlier
 * life left behind, and originating it whenever OSPF is running.
 */
void ospf_originate_opaque(struct node *node, uint8_t opaque_type, uint32_t opaque_id,
                           const void *body, size_t length);

/* Floods a link-scope LSA on one port likewise; what neighbours send is given by the next. */
void ospf_originate_link_opaque(struct node *node, unsigned port, uint8_t opaque_type,
                                uint32_t opaque_id, const void *body, size_t length);
bool ospf_find_link_opaque(const struct node *node, unsigned port, uint32_t router,
                           uint8_t opaque_type, uint32_t opaque_id, struct reader *body);
