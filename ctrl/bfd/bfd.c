/* BFD as a part of the node. */
#include "base/memory.h"
#include "ctrl/bfd/session.h"

static void start(struct node *node)
{
	node->bfd = memory_zeroed(sizeof *node->bfd);
}

static void destroy(struct node *node)
{
	while (node->bfd->sessions)
		bfd_session_free(node->bfd->sessions);
	free(node->bfd);
	node->bfd = NULL;
}

static void reconfigure(struct node *node)
{
	for (unsigned port = 0; port < DATAPLANE_MAX_PORTS; port++)
		if (node->bfd->port_sessions[port] && node->ports[port].exists)
			host_listen(node->host, CHANNEL_BFD, port, 0, true);
	BFD_SESSIONS_FOREACH(session, node->bfd)
		bfd_session_retime(session);
}

static void farewell(struct node *node)
{
	BFD_SESSIONS_FOREACH(session, node->bfd) {
		if (LIST_EMPTY(&session->watches))
			continue;
		bfd_session_disable(session, "this router is stopping");
		bfd_transmit(session);
	}
}

static void clear_counters(struct node *node)
{
	BFD_SESSIONS_FOREACH(session, node->bfd)
		session->received = session->sent = session->failures = 0;
}

const struct protocol bfd_protocol = {
	.start = start,
	.destroy = destroy,
	.reconfigure = reconfigure,
	.farewell = farewell,
	.clear_counters = clear_counters,
	.channel = CHANNEL_BFD,
	.receive = bfd_receive,
	.commands = bfd_commands,
};
