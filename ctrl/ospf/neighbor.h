/* A neighbour (section 10), and bringing its database and ours into line. */
#pragma once

#include "ctrl/ospf/port.h"

/* 10.1. A neighbour that is down is forgotten. */
enum ospf_neighbor_state {
	OSPF_DOWN,
	OSPF_INIT,
	OSPF_TWO_WAY,
	OSPF_EXSTART,
	OSPF_EXCHANGE,
	OSPF_LOADING,
	OSPF_FULL
};

extern const char *const ospf_neighbor_states[];

struct ospf_exchange {
	bool master; /* we are */
	uint32_t sequence;
	struct ospf_description received; /* the last one accepted, without its headers */
	struct lsa_key *summary;
	size_t summary_count, described;
	uint8_t *sent; /* the last one's body */
	size_t sent_length;
	bool sent_all;
	struct timer timer;
};

struct ospf_neighbor {
	TAILQ_ENTRY(ospf_neighbor) link;
	struct ospf_port *port;
	enum ospf_neighbor_state state;
	uint64_t changed_at;
	uint32_t id, address;
	uint32_t designated, backup; /* as its Hellos have them */
	uint8_t priority;
	uint16_t mtu;                                    /* 0 until it has said */
	uint32_t hello_sequence, cryptographic_sequence; /* the least to accept: Hellos, the rest */
	bool overflowed;           /* an LSA from it did not fit in the database */
	struct lsa_header refused; /* of those, the nearest to fitting */
	const char *setback;       /* why the exchange last started over */
	bool network_differs;      /* one end is point-to-point, and the other broadcast */
	struct timer inactivity;
	uint64_t progressed_at; /* in Exchange or Loading */
	bool has_stalled;       /* since it was last full */
	struct timer stalling;
	struct bfd_watch *bfd;

	struct ospf_exchange exchange;

	struct lsa_request *requests;
	unsigned requests_outstanding;
	struct timer requesting;

	TAILQ_HEAD(, retransmission) retransmissions; /* by when they are due */
	struct timer retransmitting;
};

/* 8.2: by address on a broadcast port, and otherwise by router ID. */
struct ospf_neighbor *ospf_neighbor_find(const struct ospf_port *port, uint32_t address,
                                         uint32_t id);
struct ospf_neighbor *ospf_neighbor_create(struct ospf_port *port, uint32_t address, uint32_t id);

/* The events of 10.2. `why` is static text. */
void ospf_neighbor_hello_received(struct ospf_neighbor *neighbor);
void ospf_neighbor_one_way(struct ospf_neighbor *neighbor);
void ospf_neighbor_two_way(struct ospf_neighbor *neighbor);
void ospf_neighbor_negotiation_done(struct ospf_neighbor *neighbor);
void ospf_neighbor_exchange_done(struct ospf_neighbor *neighbor);
void ospf_neighbor_loading_done(struct ospf_neighbor *neighbor);
/* AdjOK? */
void ospf_neighbor_reconsider(struct ospf_neighbor *neighbor);
/* SeqNumberMismatch and BadLSReq */
void ospf_neighbor_start_over(struct ospf_neighbor *neighbor, const char *why);
/* KillNbr, LLDown and InactivityTimer. Frees it. */
void ospf_neighbor_kill(struct ospf_neighbor *neighbor, const char *why);

/* It has sent the next description, or an LSA that we asked for has come. */
void ospf_neighbor_progressed(struct ospf_neighbor *neighbor);

/* Gives it a whole dead interval from now. */
void ospf_neighbor_await_hello(struct ospf_neighbor *neighbor);

/* Starts or stops BFD, as the neighbour's state and the port's settings call for. */
void ospf_neighbor_watch(struct ospf_neighbor *neighbor);

/* Whether the LSA is within its scope, and of a type that it takes (RFC 5250 section 3.1). */
bool ospf_neighbor_takes(const struct ospf_neighbor *neighbor, const struct lsa_key *key);

/* Counts an LSA for which the database has no room, and remembers to ask again. */
void ospf_neighbor_overflow(struct ospf_neighbor *neighbor, const struct lsa_header *header);

/* hello.c: the cause and the remedy if its network type is not ours, or NULL. */
const char *ospf_network_mismatch(const struct ospf_neighbor *neighbor);

/* exchange.c. As for each type of packet, `receive` is false if it is malformed. */
void ospf_exchange_start(struct ospf_neighbor *neighbor);
void ospf_exchange_clear(struct ospf_neighbor *neighbor);
bool ospf_description_receive(struct ospf_neighbor *neighbor, struct reader body);

/* request.c */
void ospf_request_add(struct ospf_neighbor *neighbor, const struct lsa_header *header);
/* The instance that it has described and we want, or NULL. */
const struct lsa_header *ospf_request_find(const struct ospf_neighbor *neighbor,
                                           const struct lsa_key *key);
void ospf_request_remove(struct ospf_neighbor *neighbor, const struct lsa_key *key);
unsigned ospf_request_count(const struct ospf_neighbor *neighbor);
void ospf_requests_clear(struct ospf_neighbor *neighbor);
bool ospf_request_receive(struct ospf_neighbor *neighbor, struct reader body);
