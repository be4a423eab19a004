/* What subscribers are told. */
#include "ctrl/api/session.h"

void sessions_announce_port(struct node *node, unsigned number)
{
	const struct live_port *port = &node->ports[number];
	struct session *session;

	LIST_FOREACH(session, &node->sessions, link)
		if (session->subscribed && (!session_is_tenant(session) ||
		                            session_view(session).tenant->ports & PORT_BIT(number)))
			session_send_event(session, json_pack("{ss ss ss ss*}", "event", "port",
			                                      "name", port->device.name, "state",
			                                      port->status.up ? "up" : "down",
			                                      "reason", port->status.reason));
}

static void announce_change(struct session *session, const struct change *change)
{
	struct {
		int added, changed, deleted;
	} counts[KIND_COUNT] = {0};
	struct view view = session_view(session);

	for (size_t i = 0; i < change->count; i++) {
		const struct edit *edit = &change->edits[i];
		unsigned kind = edit_record(edit)->kind;
		if (!view_holds(&view, edit_record(edit)) &&
		    !(edit->before && view_holds(&view, edit->before)))
			continue;
		counts[kind].added += !edit->before;
		counts[kind].deleted += !edit->after;
		counts[kind].changed += edit->before && edit->after && edit_differs(edit);
	}
	for (unsigned kind = 0; kind < KIND_COUNT; kind++)
		if (counts[kind].added || counts[kind].changed || counts[kind].deleted)
			session_send_event(session,
			                   json_pack("{ss ss si si si}", "event", "change", "kind",
			                             kinds[kind]->name, "added", counts[kind].added,
			                             "changed", counts[kind].changed, "deleted",
			                             counts[kind].deleted));
}

void sessions_announce_change(struct node *node, const struct change *change)
{
	struct session *session;

	LIST_FOREACH(session, &node->sessions, link)
		if (session->subscribed)
			announce_change(session, change);
}

void sessions_announce(struct node *node, json_t *event)
{
	struct session *session;

	LIST_FOREACH(session, &node->sessions, link)
		if (session->subscribed && !session_is_tenant(session))
			session_send_event(session, json_incref(event));
	json_decref(event);
}
