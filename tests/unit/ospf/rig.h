/* A router on a virtual clock, with neighbours whose packets the caller makes up. */
#pragma once

#include "ctrl/ospf/flood.h"
#include "tests/support/client.h"
#include "tests/support/testbed.h"

#define IPV4(a, b, c, d) ((uint32_t)(a) << 24 | (b) << 16 | (c) << 8 | (d))

/*
 * The router is 10.255.0.1, and has 10.0.N.1/24 on port N, where its peer is router 10.255.1.N at
 * 10.0.N.2. Only `lan` is a broadcast port. Peers send one Hello, which lasts for two days.
 */
enum { EAST, LAN, WEST, RIG_PORTS };

#define SELF IPV4(10, 255, 0, 1)
#define PEER(port) IPV4(10, 255, 1, port)
#define PEER_ADDRESS(port) IPV4(10, 0, port, 2)
#define FIRST_SEQUENCE (LSA_NO_SEQUENCE + 1)

enum { RIG_SEQUENCE = 1000, RIG_OPTIONS = OSPF_OPTION_EXTERNAL | OSPF_OPTION_OPAQUE };

/* A packet that the router sent; for an update, acknowledgment or request, one LSA of it. */
struct rig_sent {
	unsigned port, type, packet;
	uint32_t destination;
	size_t packet_length;
	struct lsa_header header;
	struct ospf_description description; /* its headers are only to be counted */
};

struct rig {
	struct node *node;
	struct ospf *ospf;
	struct client *client;
	struct rig_sent *sent;
	size_t sent_count, sent_capacity;
	unsigned packets;
};

/* There is one at a time. */
extern struct rig rig;

void rig_start(void);
void rig_stop(void);

/* Moves the clock on, firing each timer on time. */
void rig_wait(uint64_t duration);
/* A change that must succeed; `keys` are as for client_ask. */
void rig_change(const char *method, const char *keys);

/* What the port's peer sends. */
void rig_hear(unsigned port, enum ospf_packet_type type, struct reader body);
void rig_hear_hello(unsigned port);
/* `header` may be NULL. */
void rig_hear_description(unsigned port, struct ospf_description description,
                          const struct lsa_header *header);
void rig_hear_acknowledgment(unsigned port, struct lsa_header header);
/* Fills in the length and checksum, and returns the header with them. */
struct lsa_header rig_hear_lsa(unsigned port, struct lsa_header header, const uint32_t *words,
                               size_t count);

#define WORDS(...) \
	(const uint32_t[]){__VA_ARGS__}, sizeof((const uint32_t[]){__VA_ARGS__}) / sizeof(uint32_t)

/* Brings the peer to Full, as master and with nothing to describe. */
void rig_adjoin(unsigned port, uint8_t options);
/* Has every peer acknowledge everything, and then forgets what was sent. */
void rig_settle(void);

struct ospf_neighbor *rig_neighbor(unsigned port);
struct lsa *rig_lsa(struct lsa_key key);

/* How often that was sent, and the last time; a NULL `key` matches any. */
unsigned rig_count(unsigned port, enum ospf_packet_type type, const struct lsa_key *key);
const struct rig_sent *rig_last(unsigned port, enum ospf_packet_type type,
                                const struct lsa_key *key);

/* The count in `show drops`. */
json_int_t rig_drops(const char *reason);
