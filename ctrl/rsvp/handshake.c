/* Sequence numbers against replays, and the handshake that finds the first: RFC 2747 section 4. */
#include <inttypes.h>

#include "base/memory.h"
#include "ctrl/rejects.h"
#include "ctrl/rsvp/neighbor.h"

enum { WINDOW = 32 }; /* how many messages may overtake another */

#define CHALLENGE_INTERVAL (250 * MILLISECOND)

/* What is known of one neighbour's use of one key. */
struct rsvp_replay {
	UT_hash_handle hh;
	uint64_t key_id;
	bool synchronized;
	uint64_t seen[WINDOW]; /* the highest, in no order */
	uint64_t cookie;       /* 0 unless a challenge is open */
	uint64_t next_challenge;
};

static struct rsvp_replay *replay_of(struct rsvp_neighbor *neighbor, uint64_t key_id)
{
	struct rsvp_replay *replay;

	HASH_FIND(hh, neighbor->replays, &key_id, sizeof key_id, replay);
	if (replay)
		return replay;
	replay = memory_zeroed(sizeof *replay);
	replay->key_id = key_id;
	HASH_ADD(hh, neighbor->replays, key_id, sizeof key_id, replay);
	return replay;
}

void rsvp_replays_free(struct rsvp_neighbor *neighbor)
{
	struct rsvp_replay *replay = neighbor->replays;

	HASH_CLEAR(hh, neighbor->replays);
	while (replay) {
		struct rsvp_replay *next = replay->hh.next;
		free(replay);
		replay = next;
	}
}

static void synchronize(struct rsvp_replay *replay, uint64_t sequence)
{
	for (unsigned i = 0; i < WINDOW; i++)
		replay->seen[i] = sequence;
	replay->synchronized = true;
	replay->cookie = 0;
}

/* Section 4.2, step 6 */
static bool take_sequence(struct rsvp_replay *replay, uint64_t sequence)
{
	unsigned lowest = 0;

	for (unsigned i = 0; i < WINDOW; i++) {
		if (replay->seen[i] == sequence)
			return false;
		if ((int64_t)(replay->seen[i] - replay->seen[lowest]) < 0)
			lowest = i;
	}
	if ((int64_t)(sequence - replay->seen[lowest]) < 0)
		return false;
	replay->seen[lowest] = sequence;
	return true;
}

/* Section 4.3 */
static void challenge(struct rsvp_neighbor *neighbor, struct rsvp_replay *replay)
{
	struct node *node = neighbor->rsvp->node;
	struct rsvp_message message = {.parts = RSVP_HAS_CHALLENGE};

	if (node_now(node) < replay->next_challenge)
		return;
	replay->next_challenge = node_now(node) + CHALLENGE_INTERVAL;
	while (!replay->cookie) {
		replay->cookie = (uint64_t)host_random(node->host) << 32;
		replay->cookie |= host_random(node->host);
	}
	message.challenge = (struct rsvp_integrity){.key_id = replay->key_id, replay->cookie};
	rsvp_send_at_once(neighbor->rsvp, rsvp_path_to(neighbor), RSVP_CHALLENGE, &message, NULL);
}

bool rsvp_sequence_accept(struct rsvp_neighbor *neighbor, const struct rsvp_message *message)
{
	const struct rsvp_integrity *integrity = &message->integrity;
	struct rsvp_replay *replay = replay_of(neighbor, integrity->key_id);
	bool can_ask = integrity->flags & RSVP_HANDSHAKE_FLAG &&
	               neighbor->rsvp->settings.integrity_handshake;

	if (message->header.type == RSVP_RESPONSE) {
		if (replay->cookie && message->challenge.sequence == replay->cookie &&
		    message->challenge.key_id == replay->key_id)
			synchronize(replay, integrity->sequence);
		return false;
	}
	if (!replay->synchronized && !can_ask) {
		synchronize(replay, integrity->sequence);
		return true;
	}
	if (replay->synchronized && take_sequence(replay, integrity->sequence))
		return true;
	if (replay->synchronized)
		node_reject(neighbor->rsvp->node, "rsvp-replayed", neighbor->address,
		            "its sequence number %" PRIu64 " is not new", integrity->sequence);
	/* It may also have restarted with a clock that is behind. */
	if (can_ask)
		challenge(neighbor, replay);
	return false;
}

/* Section 4.2, at its end */
void rsvp_challenge_receive(struct rsvp *rsvp, struct path from, const struct rsvp_message *message)
{
	const struct rsvp_key *key =
		rsvp_key_find(&rsvp->ports[from.port].keys, message->challenge.key_id);
	struct rsvp_neighbor *neighbor = rsvp_neighbor_find(rsvp, from.port, from.via);
	struct rsvp_message response = {.parts = RSVP_HAS_CHALLENGE};

	if (!key) {
		node_reject(rsvp->node, "rsvp-unknown-key", from.via,
		            "it challenges key %" PRIu64 ", which this port lacks",
		            message->challenge.key_id);
		return;
	}
	response.challenge =
		(struct rsvp_integrity){.key_id = key->id, message->challenge.sequence};
	rsvp_send_at_once(rsvp, from, RSVP_RESPONSE, &response, key);
	/* It has dropped all that came before, and a first Hello has that sent again. */
	if (neighbor && rsvp->settings.hello_interval)
		rsvp_hello_request(neighbor);
}
