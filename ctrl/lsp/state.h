/* What the parts of the head end share. */
#pragma once

#include "ctrl/api/command.h"
#include "ctrl/lsp/identifiers.h"
#include "ctrl/lsp/settings.h"
#include "ctrl/rsvp/signalling.h"
#include "ctrl/te/te.h"

enum { LSP_MAX_REFUSALS = 256 };

/* A link to avoid, or a whole router. */
struct lsp_refusal {
	struct cspf_interface interface;
	bool router;
};

/* One signalled instance of an LSP, under its own LSP ID (RFC 3209 section 2.5). */
struct lsp_path {
	struct head_end *head_end;
	struct lsp *lsp;           /* NULL once it is retired */
	LIST_ENTRY(lsp_path) link; /* among the retired */
	struct rsvp_lsp *signalled;
	struct record *terms;      /* the settings that it was made for */
	struct cspf_path computed; /* no hops if the path was given */
	struct timer timer;
	uint16_t id;
	bool awaited; /* it counts among the set-ups in progress */

	/* Once it is up. */
	uint64_t since;
	struct path next_hop;
	uint32_t label, mtu;
	struct rsvp_hop *record;
	unsigned record_count;
};

/* Why an LSP is due a turn. */
enum lsp_errand {
	LSP_REFRESH = 1, /* the configuration has changed */
	LSP_RETRY = 2,   /* it is to look for a path, or for a better one */
	LSP_ABORT = 4,   /* the path that is being set up has lost a link */
};

struct lsp {
	struct tunnel tunnel;
	struct head_end *head_end;
	uint16_t tunnel_id, last_lsp_id;
	struct lsp_path *active;  /* carries the traffic */
	struct lsp_path *pending; /* is being set up, to take over */
	struct record *terms;     /* the settings as of its last turn */

	TAILQ_ENTRY(lsp) turn;
	uint8_t errands;    /* 0 unless it is in the queue */
	struct timer timer; /* to retry while it has a fault, and else to re-optimise */

	char *fault; /* why it is down, or not as it should be; NULL if all is well */
	uint32_t fault_at;
	uint8_t failures, flaps; /* in a row */
	uint8_t silences;        /* set-ups that got no answer */
	uint64_t refused_at;     /* when signalling last failed */
	port_set short_ports;    /* where its switchlet lacked the bandwidth */
	uint16_t refusal_count;
	struct lsp_refusal *refusals; /* in this round of attempts */
	/* What began the round. Past the failure it may still be reserved, and can be shared. */
	struct cspf_path lost_path;
	struct record *lost_terms;
};

struct head_end {
	struct node *node;
	struct identifiers tunnel_ids, lsp_ids;
	LIST_HEAD(, lsp_path) retired;

	TAILQ_HEAD(, lsp) queue;
	struct timer working;
	uint64_t next_batch;
	unsigned awaited; /* set-ups in progress */

	struct timer reviewing;
	uint64_t next_review;
	unsigned news; /* enum te_news, since the last review */
	unsigned faulty;

	struct timer summarizing;
	unsigned announced, unannounced; /* changes in this second */
};

// NOLINTBEGIN(bugprone-macro-parentheses): it declares its variable
#define LSPS_FOREACH(each, node) \
	for (struct lsp *each = (struct lsp *)(node)->tunnels.by_name; each; \
	     each = each->tunnel.hh.next)
// NOLINTEND(bugprone-macro-parentheses)

/* Every tunnel is the first member of an LSP. */
static inline struct lsp *lsp_find(const struct node *node, const char *name)
{
	return (struct lsp *)tunnel_find(node, name);
}

/* schedule.c: who gets a turn, and when. */
void lsp_note_change(struct head_end *head_end, struct name name);
void lsp_enqueue(struct lsp *lsp, unsigned errands);
/* Has it retried after its back-off if it has a fault, and else re-optimised when that is due. */
void lsp_rest(struct lsp *lsp);
void head_end_resume(struct head_end *head_end);
/* Soon looks at each LSP in the light of the news; 0 if only reservations here have changed. */
void head_end_review(struct head_end *head_end, unsigned news);

/* lsp.c: one LSP's life. */
struct lsp *lsp_create(struct head_end *head_end, struct name name);
/* May free it. */
void lsp_take_turn(struct lsp *lsp, unsigned errands);
void lsp_path_is_up(struct lsp_path *path);
/* `status` has the reason, and the router if one is known; if not, there may be a `suspect`. */
void lsp_path_has_failed(struct lsp_path *path, const struct rsvp_status *status,
                         const struct cspf_hop *suspect);
/* Frees it, sending nothing and changing no table. */
void lsp_abandon(struct lsp *lsp);

/* path.c: the instances. */
/* Signals the LSP's terms. It takes `computed`, even if it fails and returns NULL. */
struct lsp_path *lsp_path_start(struct lsp *lsp, struct cspf_path computed, struct error *error);
/* These three take NULL too. */
void lsp_path_stop(struct lsp_path *path);
/* Stops it once the packets that are on it have arrived. */
void lsp_path_retire(struct lsp_path *path);
void lsp_path_abandon(struct lsp_path *path);

/* compute.c: where an LSP should go. */
bool lsp_compute(struct lsp *lsp, const struct lsp_settings *settings, struct cspf_path *path,
                 struct error *error);
/* Whether the active path is still in the TE database, and meets its constraints. */
bool lsp_active_path_is_sound(const struct lsp *lsp, uint64_t *metric);
/* Avoids the part of the path that a refusal is about. False if that leaves nothing new to try. */
bool lsp_note_refusal(struct lsp *lsp, const struct cspf_path *path,
                      const struct rsvp_status *status, const struct cspf_hop *suspect);
/* Whether its switchlet now has the bandwidth on a port where it had not. */
bool lsp_shortage_is_over(const struct lsp *lsp);

/* announce.c: tells the log and the subscribers how it is now. */
void lsp_announce(const struct lsp *lsp);

/* show.c */
void lsp_report(struct node *node, const struct switchlet *viewer, const struct record *record,
                json_t *row);
extern const struct column lsp_columns[];
