/* Reliable flooding (section 13). */
#pragma once

#include "ctrl/ospf/neighbor.h"

/*
 * 13.3, for an LSA that has just been installed. `sender` is NULL if nobody sent it. True if it
 * went back out of the sender's port.
 */
bool ospf_flood(struct ospf *ospf, struct lsa *lsa, const struct ospf_neighbor *sender);

/* 13.5 */
void ospf_acknowledge_later(struct ospf_port *port, const struct lsa_header *header);

/* update.c */
bool ospf_update_receive(struct ospf_neighbor *neighbor, struct reader body);

/* retransmit.c */
void ospf_retransmission_add(struct ospf_neighbor *neighbor, struct lsa *lsa);
/* False if it was not on the neighbour's list. */
bool ospf_retransmission_remove(struct ospf_neighbor *neighbor, struct lsa *lsa);
/* Takes it off every neighbour's list. */
void ospf_retransmissions_forget(struct lsa *lsa);
void ospf_retransmissions_clear(struct ospf_neighbor *neighbor);
unsigned ospf_retransmission_count(const struct ospf_neighbor *neighbor);
bool ospf_acknowledgment_receive(struct ospf_neighbor *neighbor, struct reader body);
