#include "lab/readiness.h"

#include <string.h>

#include "lab/daemon.h"
#include "lab/namespace.h"
#include "lab/patience.h"
#include "lab/program.h"

enum { SETTLE_SECONDS = 20 };

/* Is true once it holds. Until then the error says what is missing. */
typedef bool condition(const struct lab *lab, const struct lab_end *end, struct error *error);

/* The rows of a `show` whose `key` has that value, or NULL. */
static json_t *ask(const struct lab *lab, const struct lab_node *router, const char *method,
                   const char *key, const char *value, struct error *error)
{
	struct client *client = lab_daemon_connect(lab, router, error);
	json_t *rows =
		client ? client_rows(client, method, json_pack("{ss}", key, value), error) : NULL;

	client_close(client);
	return rows;
}

static const char *first_row_text(json_t *rows, const char *key)
{
	const char *text = json_string_value(json_object_get(json_array_get(rows, 0), key));

	return text ? text : "";
}

static bool port_is(const char *state, const struct lab *lab, const struct lab_end *end,
                    struct error *error)
{
	json_t *rows = ask(lab, end->node, "show.ports", "name", end->port, error);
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
	json_t *rows = ask(lab, end->node, "show.neighbors", "address", peer.text, error);
	bool known = *first_row_text(rows, "mac");
	/* "use" makes Linux send ARP as if a packet waited, without sending such a packet. */
	const char *const *words =
		LAB_WORDS("ip", "neighbour", "replace", peer.text, "dev", end->port, "use");

	if (rows && !known && lab_program_run((struct lab_program){words, namespace.text}, error))
		error_set(error, "%s does not answer ARP", peer.text);
	json_decref(rows);
	return known;
}

static bool await(condition *holds, const struct lab *lab, const struct lab_link *link,
                  struct error *error)
{
	time_t deadline = lab_deadline(SETTLE_SECONDS);

	for (const struct lab_end *end = link->ends; end < link->ends + 2; end++) {
		while (end->node->is_router && !holds(lab, end, error)) {
			if (lab_pause(deadline))
				continue;
			error_prefix(error, "gave up on %s's port %s after %d s: ", end->node->name,
			             end->port, SETTLE_SECONDS);
			return false;
		}
	}
	return true;
}

bool lab_await_link_up(const struct lab *lab, const struct lab_link *link, struct error *error)
{
	return await(port_is_up, lab, link, error) &&
	       (!link->routed || await(peer_is_known, lab, link, error));
}

bool lab_await_link_down(const struct lab *lab, const struct lab_link *link, struct error *error)
{
	return await(port_is_down, lab, link, error);
}
