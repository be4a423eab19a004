/* Neighbours, the state that we share with each, and the messages on their way to it. */
#pragma once

#include <uthash.h>

#include "ctrl/rsvp/instance.h"

enum { RSVP_MAX_NEIGHBORS = 256 }; /* on a port */

/* Objects or subobjects, encoded. State is kept so, as that is small and easy to compare. */
struct rsvp_bytes {
	uint32_t length;
	uint8_t bytes[];
};

/* A message to send. A Path or Resv is part of its state, and is encoded only as it leaves. */
struct rsvp_outgoing {
	TAILQ_ENTRY(rsvp_outgoing) link;
	UT_hash_handle hh;
	struct timer retransmitting;
	struct rsvp_neighbor *neighbor; /* NULL while there is nothing to say */
	struct rsvp_bytes *objects;     /* of a message that is sent just once */
	uint32_t source, destination;   /* 0 if it is addressed to the neighbour */
	uint32_t number;                /* of its message ID, or 0 */
	uint8_t type, tries;
	bool queued, in_window, acknowledged;
};

/* What an LSP has with one neighbour: a Path one way, and a Resv the other. */
struct rsvp_side {
	struct rsvp_lsp *lsp;
	struct rsvp_neighbor *neighbor;
	TAILQ_ENTRY(rsvp_side) link;

	struct rsvp_bytes *received;
	struct rsvp_message_id id; /* the latest, even once its state is gone */
	UT_hash_handle hh;
	bool has_id, indexed;
	bool stale; /* not heard of since the neighbour restarted */
	uint64_t lifetime;
	struct timer expiring;

	struct rsvp_outgoing outgoing;
};

enum rsvp_liveness { RSVP_UNWATCHED, RSVP_ALIVE, RSVP_RESTARTING, RSVP_LOST };

struct rsvp_neighbor {
	UT_hash_handle hh;
	struct rsvp *rsvp;
	unsigned port;
	uint32_t address;
	bool capable; /* of refresh reduction */
	bool in_use;  /* a message of its own is being dealt with */

	TAILQ_HEAD(, rsvp_side) sides;
	struct rsvp_side *sides_by_id;
	uint32_t side_count, path_count; /* the latter are those that it sends us */
	struct timer refreshing, resending;

	TAILQ_HEAD(, rsvp_outgoing) queue;
	struct rsvp_outgoing *numbered;
	uint32_t queued, in_window, singles;
	struct rsvp_acknowledgement {
		struct rsvp_message_id id;
		uint8_t c_type;
	} * acks;
	size_t ack_count, ack_capacity;
	uint64_t paced_until;
	struct timer flushing;

	enum rsvp_liveness liveness;
	const char *reason; /* why it was last lost */
	uint32_t instance, remote_instance, former_instance;
	uint64_t restart_time; /* that it asks for */
	struct timer greeting, detecting, recovering;

	struct rsvp_replay *replays;
	struct {
		uint64_t received, sent, retransmitted, failures;
	} counters;
};

// NOLINTBEGIN(bugprone-macro-parentheses): it declares its variable
#define RSVP_NEIGHBORS_FOREACH(each, rsvp) \
	PORT_SET_FOREACH(each##_port, (rsvp)->port_numbers) \
		for (struct rsvp_neighbor *each = (rsvp)->ports[each##_port].neighbors; each; \
		     each = each->hh.next)
// NOLINTEND(bugprone-macro-parentheses)

static inline struct reader rsvp_bytes_reader(const struct rsvp_bytes *bytes)
{
	return bytes ? reader_of(bytes->bytes, bytes->length) : reader_of(NULL, 0);
}

static inline struct path rsvp_path_to(const struct rsvp_neighbor *neighbor)
{
	return (struct path){neighbor->port, neighbor->address};
}

static inline bool rsvp_reduces_refresh(const struct rsvp_neighbor *neighbor)
{
	return neighbor->capable && neighbor->rsvp->settings.refresh_reduction;
}

/* neighbor.c */
/* Makes `*bytes` a copy of what was written. False if it was that already. */
bool rsvp_bytes_set(struct rsvp_bytes **bytes, const struct writer *writer);
void rsvp_bytes_clear(struct rsvp_bytes **bytes);
struct rsvp_neighbor *rsvp_neighbor_find(struct rsvp *rsvp, unsigned port, uint32_t address);
/* Finds or makes it. NULL if the port has too many that are in use. */
struct rsvp_neighbor *rsvp_neighbor_get(struct rsvp *rsvp, unsigned port, uint32_t address);
/* It must have no sides. */
void rsvp_neighbor_free(struct rsvp_neighbor *neighbor);
void rsvp_side_attach(struct rsvp_side *side, struct rsvp_neighbor *neighbor);
/* Keeps what was received, and forgets all else. */
void rsvp_side_detach(struct rsvp_side *side);

/* delivery.c */
/* Sends the side's Path or Resv as news. */
void rsvp_side_trigger(struct rsvp_side *side);
/* Sends a message once, reliably if the neighbour can acknowledge it. */
void rsvp_send(struct rsvp_neighbor *neighbor, enum rsvp_type type, struct rsvp_message *message);
void rsvp_send_objects(struct rsvp_neighbor *neighbor, enum rsvp_type type,
                       const struct writer *objects);
void rsvp_outgoing_queue(struct rsvp_outgoing *outgoing);
/* Takes the first from the queue, with a number if it is to have one, to be sent. */
struct rsvp_outgoing *rsvp_outgoing_take(struct rsvp_neighbor *neighbor);
/* These two free one that is not a side's, once it is done with. */
void rsvp_outgoing_sent(struct rsvp_outgoing *outgoing);
void rsvp_outgoing_cancel(struct rsvp_outgoing *outgoing);
/* A Path has had its Resv or PathErr. */
void rsvp_outgoing_answered(struct rsvp_outgoing *outgoing);
void rsvp_acknowledge(struct rsvp_neighbor *neighbor, struct rsvp_message_id id, uint8_t c_type);
void rsvp_acks_receive(struct rsvp_neighbor *neighbor, const struct rsvp_message *message);

/* output.c */
/* How long a message may be, if it is not to be fragmented. */
size_t rsvp_packet_room(const struct rsvp_neighbor *neighbor);
void rsvp_flush_soon(struct rsvp_neighbor *neighbor);
/* What is queued, now, heeding neither pace nor window, up to that many packets. */
void rsvp_flush_at_once(struct rsvp_neighbor *neighbor, unsigned packets);
/* Ahead of the queue, and without an ID. A NULL `key` sends it unsigned. */
void rsvp_send_at_once(struct rsvp *rsvp, struct path to, enum rsvp_type type,
                       const struct rsvp_message *message, const struct rsvp_key *key);

/* refresh.c */
void rsvp_refresh_start(struct rsvp_neighbor *neighbor);
/* Sends anew all that we have told it. */
void rsvp_refresh_everything(struct rsvp_neighbor *neighbor);
uint64_t rsvp_refresh_delay(struct rsvp *rsvp);
/* Whether the message is older than what the side has heard. */
bool rsvp_side_is_past(const struct rsvp_side *side, const struct rsvp_message *message);
/* After a Path or Resv. True if the neighbour meant it as more than a refresh. */
bool rsvp_side_hear(struct rsvp_side *side, const struct rsvp_message *message);
void rsvp_side_prolong(struct rsvp_side *side);
/* Summary refreshes no longer match it. `tear` is the message that ended it, or NULL. */
void rsvp_side_forget(struct rsvp_side *side, const struct rsvp_message *tear);
void rsvp_summary_receive(struct rsvp_neighbor *neighbor, const struct rsvp_message *message);

/* hello.c */
/* Starts or stops watching it, as it has sides or not. */
void rsvp_hello_review(struct rsvp_neighbor *neighbor);
void rsvp_hello_request(struct rsvp_neighbor *neighbor);
/* A new instance tells it that we have lost all that we shared. */
void rsvp_hello_renew(struct rsvp_neighbor *neighbor);
void rsvp_hello_receive(struct rsvp_neighbor *neighbor, const struct rsvp_message *message);

/* handshake.c */
/* Whether an authentic message is no replay, and may be acted on. */
bool rsvp_sequence_accept(struct rsvp_neighbor *neighbor, const struct rsvp_message *message);
void rsvp_challenge_receive(struct rsvp *rsvp, struct path from,
                            const struct rsvp_message *message);
void rsvp_replays_free(struct rsvp_neighbor *neighbor);
