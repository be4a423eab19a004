/*
 * Our own LSAs (12.4). Callers say what each is to hold, and this brings the database into line,
 * always from a timer.
 */
#pragma once

#include "ctrl/ospf/instance.h"

/* The key's router is ignored. A NULL `body` for no LSA; it is copied. */
void ospf_own_set(struct ospf *ospf, struct lsa_key key, const struct reader *body);

/* After OSPF or a port has started. */
void ospf_own_review_all(struct ospf *ospf);

/* These take any LSA, and act if it is ours: one that a neighbour sent (13.4), one now gone. */
void ospf_own_received(struct ospf *ospf, struct lsa *lsa);
void ospf_own_removed(struct ospf *ospf, const struct lsa_key *key);

/* Flushes them all at once, and keeps what they are to hold. */
void ospf_own_flush_all(struct ospf *ospf);
void ospf_own_free_all(struct ospf *ospf);
