/*
 * What ctrl/ may ask of a dataplane, in plain structs. Only the control thread calls it.
 * Setting and deleting are idempotent, and each entry changes in one step for the workers
 * (a filter in two: what it does, and then what it matches).
 */
#pragma once

#include <stddef.h>

#include "base/address.h"
#include "base/error.h"
#include "base/label.h"
#include "dp/drops.h"

struct dataplane;

enum {
	DATAPLANE_MAX_PORTS = 32,
	DATAPLANE_MAX_QUEUES = 64,
	DATAPLANE_MAX_WORKERS = 64,
	DATAPLANE_MAX_SWITCHLETS = 4096, /* number 0 is the default switchlet */
	DATAPLANE_MAX_NEXT_HOPS = 65535,
	DATAPLANE_MAX_NEIGHBORS = 65536,
	DATAPLANE_MAX_METERS = 262144,
	DATAPLANE_MAX_ENTRIES = 1 << 20, /* in each table */
	DATAPLANE_MAX_PUSH = 12,
	DATAPLANE_MAX_PATHS = 8,
	DATAPLANE_MAX_MTU = 9600,
	DATAPLANE_MAX_TRACED = 1000,
};

#define RATE_UNLIMITED UINT64_MAX

/* A bit for each port number. */
typedef uint32_t port_set;

#define ALL_PORTS UINT32_MAX
#define PORT_BIT(number) ((port_set)1 << (number))
/* Runs `number` over the ports in `set`. */
// NOLINTBEGIN(bugprone-macro-parentheses): it declares its variable
#define PORT_SET_FOREACH(number, set) \
	for (unsigned number = 0, number##_left = (set); \
	     number##_left && ((number) = __builtin_ctz(number##_left), true); \
	     number##_left &= number##_left - 1)
// NOLINTEND(bugprone-macro-parentheses)

/* Ports */

enum port_type { PORT_AF_XDP, PORT_AF_PACKET, PORT_TAP, PORT_MEMIF, PORT_PCI, PORT_VDEV };

/* A change to any of these closes the port and opens it again. */
struct port_device {
	enum port_type type;
	char name[16];
	char device[108];
	struct mac mac; /* all zero for the device's own */
	uint16_t mtu, mpls_mtu;
	uint16_t queues; /* 0 for the type's default */
	uint32_t memif_id;
	bool memif_client;
	bool shared; /* with the host, which keeps what is not ours */
};

/* These change under traffic. */
struct port_role {
	struct prefix
		address; /* 0.0.0.0 if it is not routed; the router ID as a /32 if unnumbered */
	bool own_labels;
	bool shaped;
	bool shut_down;
};

struct port_status {
	bool up;
	bool lost;          /* the device went away; opening the port again may find it */
	const char *reason; /* static text, when it is not up */
	struct mac mac;
	unsigned queues;
};

struct port_counters {
	uint64_t rx_packets, rx_bytes, tx_packets, tx_bytes;
};

bool dataplane_port_open(struct dataplane *dataplane, unsigned port,
                         const struct port_device *device, struct error *error);
void dataplane_port_close(struct dataplane *dataplane, unsigned port);
/* Nothing is received until the first of these. */
bool dataplane_port_set_role(struct dataplane *dataplane, unsigned port,
                             const struct port_role *role, struct error *error);
/* Looks at the link afresh. */
struct port_status dataplane_port_poll(struct dataplane *dataplane, unsigned port);
struct port_counters dataplane_port_counters(struct dataplane *dataplane, unsigned port);

/* The router as a whole */

void dataplane_set_router(struct dataplane *dataplane, uint32_t router_id, bool pipe_ttl);

/* A NULL `mac` forgets the neighbour. */
bool dataplane_neighbor_set(struct dataplane *dataplane, unsigned port, uint32_t address,
                            const struct mac *mac, struct error *error);

/*
 * Protocol packets from a peer have a way to the host that nobody else can fill. Calls nest, as
 * several protocols may have the same peer.
 */
void dataplane_peer_hold(struct dataplane *dataplane, unsigned port, uint32_t address);
void dataplane_peer_release(struct dataplane *dataplane, unsigned port, uint32_t address);

/* Entries */

struct entry_counters {
	uint64_t packets, bytes, dropped;
};

enum entry_table { ENTRY_LABEL, ENTRY_ROUTE, ENTRY_VLAN, ENTRY_FILTER, ENTRY_TUNNEL };

enum { TUNNEL_NAME_SIZE = 32 };

enum { ROUTER_LABEL_SPACE = DATAPLANE_MAX_PORTS, OPERATOR_FILTERS = DATAPLANE_MAX_SWITCHLETS };

struct vlan_match {
	uint16_t port;
	uint16_t vid, inner_vid; /* 0: untagged, and any */
	struct mac mac;          /* all zero: any */
};

struct entry_match {
	enum entry_table table;
	union {
		struct {
			uint32_t space; /* a port's number, or ROUTER_LABEL_SPACE */
			uint32_t value;
		} label;
		struct prefix prefix;
		struct vlan_match vlan;
		struct {
			unsigned list; /* a switchlet's number, or OPERATOR_FILTERS */
			char name[32];
		} filter;
		char tunnel[TUNNEL_NAME_SIZE];
	};
};

/* Which unlabelled IPv4 packets a filter takes. */
struct filter_rule {
	uint32_t priority; /* lowest first, and then by name */
	port_set ports;
	int16_t vid;            /* 0 for untagged */
	int16_t protocol, dscp; /* all three: -1 for any */
	struct prefix source, destination;
	struct range source_ports, destination_ports;
	struct filter_program {
		const void *instructions; /* verified, and run on the IP packet; they are copied */
		uint32_t count;
		bool extended; /* eBPF rather than libpcap's */
	} program;
};

/* What is under the bottom label. */
enum payload { PAYLOAD_IP, PAYLOAD_IPV4, PAYLOAD_IPV6, PAYLOAD_ETHERNET };

enum action_type {
	ACTION_NONE,
	ACTION_UNREACHABLE, /* it has no path just now */
	ACTION_TUNNEL,      /* as the entry of `tunnel` does; without one, it is unreachable */
	ACTION_NEXT_HOP, /* along one of `paths`, under `labels` in place of the one matched, if any
	                  */
	ACTION_LOOK_BELOW, /* pop, and look up what is exposed */
	ACTION_CONNECTED,  /* to the IP destination itself, on `port` */
	ACTION_LOCAL,      /* to the host */
	ACTION_BRIDGE,   /* the frame, or a label's Ethernet payload, out of `port` after `tags` */
	ACTION_CLASSIFY, /* to the filters of `switchlet` */
};

struct tag_edits {
	uint16_t pop;        /* how many */
	uint16_t swap, push; /* VIDs; 0 for none */
	uint16_t tpid;       /* of the outermost tag written; 0 for the default */
};

enum excess_policy {
	EXCESS_DROP,
	EXCESS_REMARK,
	EXCESS_SINGLE_RATE, /* RFC 2697: re-mark for `excess_burst` bytes, then drop */
	EXCESS_TWO_RATE,    /* RFC 2698: re-mark up to `peak_rate`, then drop */
};

struct guarantee {
	uint64_t rate;                           /* 0 for best effort */
	uint64_t burst, peak_rate, excess_burst; /* a burst of 0 means the default */
	enum excess_policy excess;
	uint8_t remark_class;
};

struct path {
	unsigned port;
	uint32_t via;
};

struct entry_action {
	enum action_type type;
	unsigned port;
	unsigned path_count; /* several are chosen among by flow */
	struct path paths[DATAPLANE_MAX_PATHS];
	bool entropy; /* an entropy label goes below the top one (RFC 6790) */
	unsigned label_count;
	uint32_t labels[DATAPLANE_MAX_PUSH]; /* top first */
	struct tag_edits tags;               /* only without `labels` */
	bool pipe_ttl;
	unsigned switchlet;
	port_set in_ports; /* where matching packets may come from */
	struct guarantee guarantee;
	enum payload payload;
	bool confined; /* a tenant's: what a pop exposes must stay in its switchlet */
	const struct filter_rule *rule; /* for ENTRY_FILTER */
	char tunnel[TUNNEL_NAME_SIZE];  /* for ACTION_TUNNEL */
	/*
	 * Unless it is empty: the entries of a switchlet that have this name and leave by one port
	 * share a token bucket, at the highest of their rates. They have at most one label.
	 */
	char bucket[TUNNEL_NAME_SIZE];
	uint16_t mtu; /* for ENTRY_TUNNEL, which has at most one label: of the IP that it takes */
};

/* Keeps the counters and token bucket of an entry that is there already. */
bool dataplane_entry_set(struct dataplane *dataplane, const struct entry_match *match,
                         const struct entry_action *action, struct error *error);
void dataplane_entry_delete(struct dataplane *dataplane, const struct entry_match *match);
struct entry_counters dataplane_entry_counters(struct dataplane *dataplane,
                                               const struct entry_match *match);
void dataplane_entries_clear_counters(struct dataplane *dataplane,
                                      const struct entry_match *matches, size_t count);

/* Switchlets */

/* A switchlet's part of one port. */
struct share_settings {
	bool member;
	struct range out_labels; /* what a confined entry may expose on the port */
	uint64_t rate;           /* or RATE_UNLIMITED */
	uint64_t burst;          /* 0 for the default */
};

void dataplane_share_set(struct dataplane *dataplane, unsigned switchlet, unsigned port,
                         const struct share_settings *settings);
struct entry_counters dataplane_share_counters(struct dataplane *dataplane, unsigned switchlet,
                                               unsigned port);
void dataplane_switchlet_drops(struct dataplane *dataplane, unsigned switchlet,
                               uint64_t packets[DROP_REASON_COUNT]);
void dataplane_switchlets_clear_counters(struct dataplane *dataplane, const uint16_t *switchlets,
                                         size_t count);

/* Workers */

struct worker_status {
	int cpu; /* -1 if it is not pinned */
	uint64_t packets, bytes, bursts, sleeps;
	uint64_t pipeline_cycles;             /* between receiving and transmitting */
	uint64_t queues[DATAPLANE_MAX_PORTS]; /* a bit for each receive queue that it polls */
};

unsigned dataplane_worker_count(const struct dataplane *dataplane);
void dataplane_worker_status(struct dataplane *dataplane, unsigned worker,
                             struct worker_status *status);
void dataplane_drops(struct dataplane *dataplane, uint64_t packets[DROP_REASON_COUNT]);
/* Clears the counters of ports, workers and drops. */
void dataplane_clear_counters(struct dataplane *dataplane);

/* Tracing */

struct trace_match {
	port_set ports;
	int32_t label, vid;                /* anywhere in the frame's stack or tags; -1 for any */
	struct prefix source, destination; /* IPv4, under any labels; length 0 for any */
};

struct trace_record {
	unsigned worker, port, length;
	char steps[2036]; /* lines */
};

void dataplane_trace_start(struct dataplane *dataplane, const struct trace_match *match,
                           unsigned count);
/* The next finished record, good until the trace stops, or NULL. */
const struct trace_record *dataplane_trace_next(struct dataplane *dataplane);
void dataplane_trace_stop(struct dataplane *dataplane);
