/* One router, between two neighbours that the test plays. All that it sends must decode. */
#pragma once

#include "ctrl/rsvp/lsp.h"
#include "ctrl/rsvp/subobjects.h"
#include "tests/support/client.h"
#include "tests/support/testbed.h"

/* The ports, by number. East has 100M, of which the switchlet gold has 20M. */
enum { EAST, WEST };

enum {
	HEAD = 0x0aff0001,
	SELF = 0x0aff0002,
	TAIL = 0x0aff0003,
	PREVIOUS = 0x0a000101,
	OUR_WEST = 0x0a000102,
	OUR_EAST = 0x0a000201,
	NEXT = 0x0a000202,
	THEIR_EPOCH = 77,
	MEGABIT = 1000000,
};

struct rig_sent {
	struct datagram datagram; /* that it came in, without the payload */
	uint64_t time;
	struct rsvp_bytes *bytes;
	bool taken;
};

struct rsvp_rig {
	struct node *node;
	struct client *client;
	struct rig_sent *sent;
	size_t sent_count, sent_capacity;
	unsigned packets, bundles;
	const struct rig_sent *last; /* that was taken */

	/* How the neighbours send. */
	bool capable;
	const struct rsvp_key *key;
	uint64_t sequence;
};

struct rsvp_rig *rig_start(void);
void rig_stop(struct rsvp_rig *rig);
void rig_wait(struct rsvp_rig *rig, uint64_t duration);
/* A request that must succeed, and its rows if it has any. */
json_t *rig_ask(struct rsvp_rig *rig, const char *method, const char *keys);
void rig_set_link(struct rsvp_rig *rig, unsigned port, bool up);

/* Sound messages of an LSP from HEAD to TAIL, with an LSP ID of 1, as the neighbours send them. */
struct rsvp_message rig_path(uint16_t tunnel_id, uint64_t rate);
struct rsvp_message rig_resv(const struct rsvp_message *path, uint32_t label);
struct rsvp_message rig_hello(uint32_t instance, uint32_t restart_time, uint32_t recovery_time);
void rig_number(struct rsvp_message *message, uint32_t number);
/* Good until a few more have been made. The hops end with an empty one. */
struct reader rig_route(const struct rsvp_hop *hops);

void rig_encode(struct rsvp_rig *rig, struct writer *writer, const struct rsvp_message *message);
void rig_hear_bytes(struct rsvp_rig *rig, unsigned port, struct reader bytes);
void rig_hear(struct rsvp_rig *rig, unsigned port, const struct rsvp_message *message);
/* An acknowledgement or a list, with one ID. */
void rig_hear_id(struct rsvp_rig *rig, unsigned port, enum rsvp_class class_number, uint8_t c_type,
                 struct rsvp_message_id id);
/* Hears the Path, and a Resv with the label 500. */
void rig_signal(struct rsvp_rig *rig, const struct rsvp_message *path);

/* The oldest message of the type on that port that has not been taken. It must be there. */
struct rsvp_message rig_take(struct rsvp_rig *rig, unsigned port, enum rsvp_type type);
/* Takes them all, and says how many they were. */
unsigned rig_drain(struct rsvp_rig *rig, unsigned port, enum rsvp_type type);
void rig_forget(struct rsvp_rig *rig);

uint64_t rig_booked(const struct rsvp_rig *rig, const char *switchlet);
unsigned rig_labels(const struct rsvp_rig *rig);
uint64_t rig_rejected(const struct rsvp_rig *rig, const char *reason);
/* A text of the first row of `show.rsvp.WHAT`, or "". */
const char *rig_shown(struct rsvp_rig *rig, const char *what, const char *key);
