#include "lab/readiness.h"

#include <string.h>

#include "lab/daemon.h"
#include "lab/namespace.h"
#include "lab/patience.h"
#include "lab/program.h"

enum { SETTLE_SECONDS = 20 };

/* Is true once it holds. Until then the error says what is missing. */
typedef bool condition(const struct lab *lab, const struct lab_end *end, struct error *error);

static const char *first_row_text(json_t *rows, const char *key)
{
	return lab_row_text(json_array_get(rows, 0), key);
}

static bool port_is(const char *state, const struct lab *lab, const struct lab_end *end,
                    struct error *error)
{
	json_t *rows = lab_daemon_rows(lab, end->node, "show.ports",
	                               json_pack("{ss}", "name", end->port), error);
	bool matches = strcmp(first_row_text(rows, "state"), state) == 0;

	if (rows && !matches)
		error_set(error, "it is not %s (%s)", state,
		          json_array_size(rows) ? first_row_text(rows, "reason") : "deleted");
	json_decref(rows);
	return matches;
}

static bool port_is_up(const struct lab *lab, const struct lab_end *end, struct error *error)
{
	return port_is("up", lab, end, error);
}

static bool port_is_down(const struct lab *lab, const struct lab_end *end, struct error *error)
{
	return port_is("down", lab, end, error);
}

static bool peer_is_known(const struct lab *lab, const struct lab_end *end, struct error *error)
{
	struct short_text peer = ipv4_text(end->peer->address.address);
	struct lab_path namespace = lab_namespace_path(lab, end->node->name);
	json_t *rows = lab_daemon_rows(lab, end->node, "show.neighbors",
	                               json_pack("{ss}", "address", peer.text), error);
	bool known = *first_row_text(rows, "mac");
	/* "use" makes Linux send ARP as if a packet waited, without sending such a packet. */
	const char *const *words =
		LAB_WORDS("ip", "neighbour", "replace", peer.text, "dev", end->port, "use");

	if (rows && !known && lab_program_run((struct lab_program){words, namespace.text}, error))
		error_set(error, "%s does not answer ARP", peer.text);
	json_decref(rows);
	return known;
}

static bool await(condition *holds, const struct lab *lab, const struct lab_end *named,
                  struct error *error)
{
	time_t deadline = lab_deadline(SETTLE_SECONDS);

	LAB_ENDS_FOREACH(end, named->link) {
		while (lab_cut_together(named, end) && end->node->is_router &&
		       !holds(lab, end, error)) {
			if (lab_pause(deadline))
				continue;
			error_prefix(error, "gave up on %s's port %s after %d s: ", end->node->name,
			             end->port, SETTLE_SECONDS);
			return false;
		}
	}
	return true;
}

bool lab_await_link_up(const struct lab *lab, const struct lab_end *end, struct error *error)
{
	return await(port_is_up, lab, end, error) &&
	       (!end->link->routed || !end->peer || await(peer_is_known, lab, end, error));
}

bool lab_await_link_down(const struct lab *lab, const struct lab_end *end, struct error *error)
{
	return await(port_is_down, lab, end, error);
}
