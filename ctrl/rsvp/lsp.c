#include "ctrl/rsvp/lsp.h"

#include "base/memory.h"
#include "ctrl/rsvp/subobjects.h"
#include "ctrl/te/graph.h"

static int compare_sessions(const struct rsvp_lsp_key *a, const struct rsvp_lsp_key *b)
{
	return te_order(a->endpoint, b->endpoint) ?: te_order(a->extended_id, b->extended_id) ?: te_order(a->tunnel_id, b->tunnel_id);
}

static int compare(const struct rsvp_lsp *a, const struct rsvp_lsp *b)
{
	return compare_sessions(&a->key, &b->key) ?: te_order(a->key.sender, b->key.sender) ?: te_order(a->key.lsp_id, b->key.lsp_id);
}

RB_GENERATE_INTERNAL(rsvp_lsps, rsvp_lsp, tree, compare, __attribute__((unused)) static)

struct rsvp_lsp_key rsvp_key_of(const struct rsvp_session *session,
                                const struct rsvp_sender *sender)
{
	return (struct rsvp_lsp_key){session->endpoint, session->extended_id, session->tunnel_id,
	                             sender->address, sender->lsp_id};
}

struct rsvp_lsp *rsvp_lsp_find(struct rsvp *rsvp, const struct rsvp_session *session,
                               const struct rsvp_sender *sender)
{
	struct rsvp_lsp wanted;

	if (session->c_type != RSVP_TUNNEL || sender->c_type != RSVP_TUNNEL)
		return NULL;
	wanted.key = rsvp_key_of(session, sender);
	return RB_FIND(rsvp_lsps, &rsvp->lsps, &wanted);
}

struct rsvp_lsp *rsvp_lsp_seek(struct rsvp *rsvp, struct rsvp_lsp_key key)
{
	struct rsvp_lsp wanted;

	wanted.key = key;
	return RB_NFIND(rsvp_lsps, &rsvp->lsps, &wanted);
}

struct rsvp_lsp *rsvp_lsp_next(struct rsvp_lsp *lsp)
{
	return RB_NEXT(rsvp_lsps, NULL, lsp);
}

struct rsvp_lsp *rsvp_session_first(struct rsvp *rsvp, struct rsvp_lsp_key key)
{
	key.sender = key.lsp_id = 0;

	struct rsvp_lsp *first = rsvp_lsp_seek(rsvp, key);
	return first && !compare_sessions(&first->key, &key) ? first : NULL;
}

struct rsvp_lsp *rsvp_session_rewind(const struct rsvp_lsp *lsp)
{
	struct rsvp_lsp *first = (struct rsvp_lsp *)lsp, *before;

	while ((before = RB_PREV(rsvp_lsps, NULL, first)) &&
	       !compare_sessions(&before->key, &lsp->key))
		first = before;
	return first;
}

struct rsvp_lsp *rsvp_session_next(struct rsvp_lsp *lsp)
{
	struct rsvp_lsp *next = rsvp_lsp_next(lsp);

	return next && !compare_sessions(&next->key, &lsp->key) ? next : NULL;
}

struct rsvp_lsp *rsvp_lsp_create(struct rsvp *rsvp, struct rsvp_lsp_key key, enum rsvp_role role)
{
	unsigned siblings = 0;

	for (struct rsvp_lsp *each = rsvp_session_first(rsvp, key); each;
	     each = rsvp_session_next(each))
		siblings++;
	if (siblings == RSVP_MAX_FLOWS || rsvp->lsp_count == RSVP_MAX_LSPS)
		return NULL;

	struct rsvp_lsp *lsp = memory_zeroed(sizeof *lsp);
	lsp->key = key;
	lsp->rsvp = rsvp;
	lsp->role = role;
	lsp->upstream.lsp = lsp->downstream.lsp = lsp;
	RB_INSERT(rsvp_lsps, &rsvp->lsps, lsp);
	rsvp->lsp_count++;
	return lsp;
}

void rsvp_lsp_keep_expansion(struct rsvp_lsp *lsp, struct cspf_result *expansion)
{
	if (lsp->expansion)
		cspf_result_release(lsp->expansion);
	free(lsp->expansion);
	lsp->expansion = NULL;
	if (!expansion || !expansion->path_count)
		return;
	lsp->expansion = memory_zeroed(sizeof *expansion);
	*lsp->expansion = *expansion;
	*expansion = (struct cspf_result){0};
}

void rsvp_lsp_free(struct rsvp_lsp *lsp)
{
	struct rsvp *rsvp = lsp->rsvp;

	rsvp_side_detach(&lsp->upstream);
	rsvp_side_detach(&lsp->downstream);
	timer_stop(&lsp->upstream.expiring);
	rsvp_booking_abandon(lsp);
	if (lsp->has_news)
		TAILQ_REMOVE(&rsvp->news, lsp, news);
	RB_REMOVE(rsvp_lsps, &rsvp->lsps, lsp);
	rsvp->lsp_count--;
	free(lsp->upstream.received);
	free(lsp->downstream.received);
	rsvp_lsp_keep_expansion(lsp, NULL);
	free(lsp->route);
	free(lsp->fault);
	free(lsp);
}

void rsvp_side_read(const struct rsvp_side *side, struct rsvp_message *message)
{
	struct error impossible;

	rsvp_objects_decode(rsvp_bytes_reader(side->received), message, &impossible);
}

/* RFC 2205 section 3.1.4, RFC 3477 section 4.2 and RFC 3473 section 8.1.2 */
void rsvp_side_address(const struct rsvp_side *side, struct rsvp_message *message)
{
	const struct rsvp_lsp *lsp = side->lsp;
	struct rsvp_hop ours = rsvp_port_hop(lsp->rsvp, side->neighbor->port);

	message->parts |= RSVP_HAS_SESSION | RSVP_HAS_HOP;
	message->session = (struct rsvp_session){lsp->key.endpoint, lsp->key.extended_id, 0,
	                                         lsp->key.tunnel_id, RSVP_TUNNEL};
	if (rsvp_side_is_upstream(side))
		message->hop = lsp->previous_hop;
	else
		message->hop = (struct rsvp_origin){
			0, side->neighbor->port + 1, {ours.address, ours.identifier}};
	message->hop.address = ours.address;
	message->refresh_period = lsp->rsvp->settings.refresh_interval / MILLISECOND;
}

bool rsvp_record_has_room(struct reader record)
{
	return rsvp_route_length(record) < RSVP_MAX_HOPS &&
	       record.left < RSVP_MAX_ROUTE_BYTES - RSVP_MAX_RECORD_STEP_BYTES;
}

/* RFC 3209 section 4.4.3 and RFC 3477 section 5.1 */
struct reader rsvp_record_push(struct writer *writer, const struct rsvp_side *side,
                               struct reader record)
{
	const struct rsvp_lsp *lsp = side->lsp;
	unsigned port = side->neighbor->port;
	struct reader room = reader_of(writer->start, writer->room);

	read_bytes(&room, writer->length);
	rsvp_hop_write(writer, rsvp_port_hop(lsp->rsvp, port));
	if (rsvp_side_is_upstream(side) && lsp->records_labels) {
		bool is_global = !lsp->rsvp->ports[port].layout.role.own_labels;
		struct rsvp_subobject label = {RSVP_SUBOBJECT_LABEL,
		                               is_global ? RSVP_GLOBAL_LABEL : 0,
		                               .label = lsp->in_label};
		rsvp_subobject_write(writer, &label);
	}
	write_bytes(writer, record.at, record.left);
	return read_part(&room, room.left - (writer->room - writer->length));
}

/* RFC 3209 section 4.4.4 */
bool rsvp_record_has_loop(const struct rsvp *rsvp, struct reader record)
{
	struct rsvp_subobject each;

	while (rsvp_subobject_next(&record, &each))
		if (each.prefix.address && rsvp_is_own(rsvp, each.prefix.address))
			return true;
	return false;
}
