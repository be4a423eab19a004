/* A router on a virtual clock with one watched neighbour, whose packets the caller makes up. */
#pragma once

#include "ctrl/bfd/session.h"
#include "tests/support/client.h"
#include "tests/support/testbed.h"

/* lan is 10.0.0.1/24, and link is 10.0.1.1/30. */
enum { LAN, LINK };
enum { NEIGHBOR = 0x0a000002, THEIR_DISCRIMINATOR = 77, RIG_MAX_SENT = 1024 };

struct bfd_rig {
	struct node *node;
	struct client *client;
	struct bfd_watch *watch; /* of NEIGHBOR on lan */
	struct bfd_session *session;
	unsigned downs;
	struct bfd_packet theirs; /* what rig_hear sends: at first, 100 ms times 3 */
	unsigned sent_count;
	struct rig_sent {
		uint64_t time;
		struct bfd_packet packet;
	} sent[RIG_MAX_SENT]; /* wraps around */
};

/* With an interval of 100 ms and a multiplier of 3. There is one rig at a time. */
struct bfd_rig *rig_start(void);
void rig_stop(struct bfd_rig *rig);

/* For bfd_watch, with the rig as its context. */
void rig_count_down(void *context);

/* Moves the clock on, firing each timer on time. */
void rig_wait(struct bfd_rig *rig, uint64_t duration);
/* Moves the clock on at a stroke, and then fires the timers, as after a long change. */
void rig_stall(struct bfd_rig *rig, uint64_t duration);

/* `keys` are as for client_ask. */
void rig_set(struct bfd_rig *rig, const char *keys);

/* Its payload lasts until the next call. */
struct datagram rig_datagram(const struct bfd_packet *packet);
void rig_hear(struct bfd_rig *rig, enum bfd_state state);
void rig_hear_final(struct bfd_rig *rig);
/* Waits, hearing Up every 50 ms. */
void rig_converse(struct bfd_rig *rig, uint64_t duration);
/* Through the handshake and the poll that follows, and then forgets what was sent. */
void rig_bring_up(struct bfd_rig *rig);

const struct bfd_packet *rig_last(const struct bfd_rig *rig);
