/* What the files of ctrl/bfd/ share. Section numbers are RFC 5880's; times are nanoseconds. */
#pragma once

#include <uthash.h>

#include "ctrl/api/command.h"
#include "ctrl/bfd/bfd.h"
#include "ctrl/bfd/packet.h"
#include "ctrl/bfd/settings.h"

enum { BFD_MAX_SESSIONS = 1024 };

struct bfd {
	struct bfd_session *sessions; /* by discriminator */
	struct bfd_session *by_neighbor;
	unsigned port_sessions[DATAPLANE_MAX_PORTS];
	bool warned_of_limit;
};

struct bfd_watch {
	LIST_ENTRY(bfd_watch) link;
	struct bfd_session *session;
	void (*down)(void *context);
	void *context;
	bool owed; /* a call of `down` */
};

struct bfd_neighbor {
	uint32_t port, address;
};

/* What one side asks for in its packets. */
struct bfd_timing {
	uint64_t desired_transmit, required_receive;
	uint8_t multiplier;
};

enum bfd_poll {
	BFD_POLL_IDLE,
	BFD_POLL_SENDING,
	BFD_POLL_SETTLING, /* more Finals may be on their way, so the next must wait (6.8.3) */
};

/* With the state variables of section 6.8.1. */
struct bfd_session {
	UT_hash_handle hh, neighbor_handle;
	struct node *node;
	struct bfd_neighbor neighbor;
	LIST_HEAD(, bfd_watch) watches; /* none while it takes its leave */

	uint32_t discriminator;
	enum bfd_state state;
	enum bfd_diagnostic diagnostic;
	const char *reason; /* static text, when it is not up */
	bool failed;        /* it is down after a failure */
	struct bfd_timing advertised;
	struct bfd_timing confirmed; /* by the last Poll Sequence */
	enum bfd_poll poll;
	struct {
		uint32_t discriminator;
		enum bfd_state state;
		bool demand;
		struct bfd_timing timing;
	} remote;

	struct timer transmitting, detecting, leaving;
	uint64_t scheduled_interval; /* that `transmitting` was started with */
	uint64_t sent_at, changed_at;
	uint64_t held_up_at; /* when a timer last fired late */
	uint64_t lapsed_at;  /* when we last sent too late for the neighbour */
	unsigned reprieves;  /* since the last packet */
	uint64_t received, sent, failures;
};

/* session.c: the state machine */
void bfd_session_enable(struct bfd_session *session);
void bfd_session_disable(struct bfd_session *session, const char *reason);
/* After the settings may have changed. */
void bfd_session_retime(struct bfd_session *session);
/* For a packet that has passed every check. */
void bfd_session_receive(struct bfd_session *session, const struct bfd_packet *packet);

/* timing.c */
/* Brings what is advertised into line with the settings and the state, as soon as that is allowed.
 */
void bfd_negotiate(struct bfd_session *session);
void bfd_poll_advance(struct bfd_session *session, bool final);
uint64_t bfd_transmit_interval(const struct bfd_session *session);
uint64_t bfd_receive_interval(const struct bfd_session *session);
uint64_t bfd_detection_time(const struct bfd_session *session);
/* The Detection Time that the neighbour applies to us. */
uint64_t bfd_remote_detection_time(const struct bfd_session *session);
/* Remembers it if the timer, which is firing or running, is overdue. */
void bfd_note_lateness(struct bfd_session *session, const struct timer *timer);

/* transmit.c */
void bfd_transmit(struct bfd_session *session);
void bfd_transmit_soon(struct bfd_session *session);
void bfd_transmit_final(struct bfd_session *session);
/* After anything that may change the interval, or whether periodic packets are due at all. */
void bfd_schedule(struct bfd_session *session);
bool bfd_remote_demands(const struct bfd_session *session);

/* table.c */
struct bfd_session *bfd_session_find(const struct bfd *bfd, struct bfd_neighbor neighbor);
struct bfd_session *bfd_session_numbered(const struct bfd *bfd, uint32_t discriminator);
void bfd_session_free(struct bfd_session *session);

/* receive.c */
void bfd_receive(struct node *node, const struct datagram *datagram);

/* show.c */
extern const struct command bfd_commands[];
/* Logs the session's new state, and tells the subscribers. */
void bfd_announce(const struct bfd_session *session);

// NOLINTBEGIN(bugprone-macro-parentheses): it declares its variable
#define BFD_SESSIONS_FOREACH(each, bfd) \
	for (struct bfd_session *each = (bfd)->sessions; each; (each) = (each)->hh.next)
// NOLINTEND(bugprone-macro-parentheses)
