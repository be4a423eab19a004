#include "lab/sim/walk.h"

#include "base/memory.h"

struct sim_visit {
	UT_hash_handle hh;
	struct sim_verdict verdict;
	struct sim_packet packet;
};

/* Beyond any path without a loop, yet it bounds the stack where labels never repeat. */
enum { DEEPEST_SEARCH = LAB_MAX_NODES + SIM_LONGEST_PATH };

/* What happens at the node itself. */
static struct sim_verdict verdict_at(const struct sim_walker *walker, const struct lab_node *node,
                                     const struct sim_decision *decision)
{
	bool astray = !decision->count && walker->owner && node != walker->owner;
	const char *reason = decision->drop ?: astray ? "wrong-node" : NULL;

	return (struct sim_verdict){reason ? SIM_BLACK_HOLE : SIM_DELIVERED, node, reason};
}

static struct sim_verdict judge(struct sim_walker *walker, const struct sim_packet *packet,
                                unsigned depth)
{
	struct sim_visit *visit;
	struct sim_decision decision;

	HASH_FIND(hh, walker->visits, packet, sim_packet_size(packet), visit);
	if (visit)
		return visit->verdict;
	/* To meet this packet again before it has been judged is to have gone round. */
	visit = memory_resize(NULL, sizeof *visit);
	*visit = (struct sim_visit){.verdict = {SIM_LOOP, packet->node}, .packet = *packet};
	HASH_ADD(hh, walker->visits, packet, sim_packet_size(packet), visit);
	if (depth == DEEPEST_SEARCH)
		return visit->verdict;
	sim_forward(walker->sim, walker->flow, *packet, &decision);

	struct sim_verdict worst = verdict_at(walker, packet->node, &decision);
	for (unsigned i = 0; i < decision.count && worst.outcome != SIM_LOOP; i++) {
		struct sim_verdict next = judge(walker, &decision.branches[i].packet, depth + 1);
		next.hops++;
		if (next.outcome > worst.outcome ||
		    (next.outcome == worst.outcome && next.hops > worst.hops))
			worst = next;
	}
	visit->verdict = worst;
	return worst;
}

struct sim_verdict sim_walker_judge(struct sim_walker *walker, const struct sim_packet *packet)
{
	struct sim_verdict verdict = judge(walker, packet, 0);

	if (verdict.outcome == SIM_DELIVERED && verdict.hops > SIM_LONGEST_PATH)
		return (struct sim_verdict){SIM_BLACK_HOLE, verdict.at,
		                            drop_reason_name(DROP_TTL_EXPIRED)};
	return verdict;
}

void sim_walker_forget(struct sim_walker *walker)
{
	struct sim_visit *visit = walker->visits;

	HASH_CLEAR(hh, walker->visits);
	for (struct sim_visit *next; visit; visit = next) {
		next = visit->hh.next;
		free(visit);
	}
}

json_t *sim_verdict_json(struct sim_verdict verdict)
{
	static const char *const outcomes[] = {"delivered", "black-hole", "loop"};

	return json_pack("{ss ss ss*}", "outcome", outcomes[verdict.outcome], "at",
	                 verdict.at->name, "reason", verdict.reason);
}

struct listing {
	const struct sim_walker *walker;
	struct sim_packet trail[SIM_LONGEST_PATH];
	json_t *hops, *paths;
};

static void end_path(struct listing *listing, struct sim_verdict verdict)
{
	if (json_array_size(listing->paths) == SIM_MAX_LISTED_PATHS)
		return;
	json_t *path = sim_verdict_json(verdict);

	json_object_set_new(path, "hops", json_copy(listing->hops));
	json_array_append_new(listing->paths, path);
}

static json_t *hop_json(const struct sim_branch *branch)
{
	json_t *labels = json_array();

	for (unsigned i = branch->packet.depth; i--;)
		json_array_append_new(labels, json_integer(branch->packet.labels[i]));
	return json_pack("{ss ss so}", "node", branch->out->node->name, "port", branch->out->port,
	                 "labels", labels);
}

static bool has_gone_round(const struct listing *listing, const struct sim_packet *packet,
                           size_t length)
{
	for (size_t i = 0; i < length; i++)
		if (memcmp((const char *)&listing->trail[i], (const char *)packet,
		           sim_packet_size(packet)) == 0)
			return true;
	return length == SIM_LONGEST_PATH;
}

static void list_paths(struct listing *listing, const struct sim_packet *packet)
{
	size_t length = json_array_size(listing->hops);
	struct sim_decision decision;

	if (json_array_size(listing->paths) == SIM_MAX_LISTED_PATHS)
		return;
	if (has_gone_round(listing, packet, length)) {
		end_path(listing, (struct sim_verdict){SIM_LOOP, packet->node});
		return;
	}
	listing->trail[length] = *packet;
	sim_forward(listing->walker->sim, listing->walker->flow, *packet, &decision);
	if (decision.drop || !decision.count)
		end_path(listing, verdict_at(listing->walker, packet->node, &decision));
	for (unsigned i = 0; i < decision.count; i++) {
		json_array_append_new(listing->hops, hop_json(&decision.branches[i]));
		list_paths(listing, &decision.branches[i].packet);
		json_array_remove(listing->hops, length);
	}
}

json_t *sim_walk(const struct sim *sim, const struct sim_packet *packet, uint32_t destination,
                 const struct lab_node *owner)
{
	struct sim_walker walker = {sim, {packet->node->address, destination}, owner};
	struct listing listing = {&walker, .hops = json_array(), .paths = json_array()};
	json_t *walk = sim_verdict_json(sim_walker_judge(&walker, packet));

	sim_walker_forget(&walker);
	list_paths(&listing, packet);
	json_decref(listing.hops);
	json_object_set_new(walk, "paths", listing.paths);
	return walk;
}
