/* Starting, changing and stopping OSPF, and what it offers to other protocols. */
#include "ctrl/ospf/ospf.h"

#include "base/memory.h"
#include "ctrl/ospf/originate.h"
#include "ctrl/ospf/port.h"
#include "ctrl/ospf/show.h"

static uint64_t random_multiplier(struct host *host)
{
	uint64_t high = host_random(host);

	return high << 32 | host_random(host) | 1;
}

static void start(struct node *node)
{
	node->ospf = memory_zeroed(sizeof *node->ospf);
	node->ospf->node = node;
	node->ospf->hash_seed.id = random_multiplier(node->host);
	node->ospf->hash_seed.router = random_multiplier(node->host);
	node->ospf->hash_seed.rest = random_multiplier(node->host);
}

/* Leaves only the listeners and their LSAs. The routes go with the next calculation. */
static void stop(struct ospf *ospf)
{
	PORT_SET_FOREACH(number, ospf->port_numbers)
		ospf_port_delete(ospf->ports[number]);
	ospf_own_set(ospf, (struct lsa_key){LSA_ROUTER, .id = ospf->settings.router_id}, NULL);
	ospf_database_clear(ospf);
	timer_stop(&ospf->advertising);
	ospf->settings.router_id = 0;
}

static void destroy(struct node *node)
{
	struct ospf *ospf = node->ospf;

	ospf->listener_count = 0; /* they have gone already */
	stop(ospf);
	ospf_own_free_all(ospf);
	timer_stop(&ospf->routing);
	free(ospf->listeners);
	free(ospf);
	node->ospf = NULL;
}

void ospf_restart(struct ospf *ospf)
{
	stop(ospf);
	node_notify_protocols(ospf->node, true);
}

static void farewell(struct node *node)
{
	struct ospf *ospf = node->ospf;

	ospf_own_flush_all(ospf);
	PORT_SET_FOREACH(number, ospf->port_numbers & node->layout->port_numbers) {
		ospf_batch_send(&ospf->ports[number]->updates);
		ospf_hello_farewell(ospf->ports[number]);
	}
}

static void reconfigure(struct node *node)
{
	struct ospf *ospf = node->ospf;
	struct ospf_settings former = ospf->settings, wanted = ospf_settings_read(node);

	if (former.router_id && (wanted.router_id != former.router_id ||
	                         wanted.area != former.area || wanted.stub != former.stub)) {
		farewell(node);
		stop(ospf);
	}
	ospf->settings = wanted;
	if (!wanted.router_id)
		return;
	for (unsigned number = 0; number < DATAPLANE_MAX_PORTS; number++)
		ospf_port_reconcile(ospf, number);
	if (wanted.max_lsas != former.max_lsas)
		ospf_aging_hasten(ospf);
	ospf_own_review_all(ospf);
	ospf_links_changed(ospf);
}

static void link_changed(struct node *node, unsigned port)
{
	if (node->ospf->ports[port])
		ospf_port_reconcile(node->ospf, port);
}

static void clear_counters(struct node *node)
{
	PORT_SET_FOREACH(number, node->ospf->port_numbers) {
		struct ospf_port *port = node->ospf->ports[number];
		memset(&port->counters, 0, sizeof port->counters);
	}
}

const struct protocol ospf_protocol = {
	.start = start,
	.destroy = destroy,
	.reconfigure = reconfigure,
	.link_changed = link_changed,
	.farewell = farewell,
	.clear_counters = clear_counters,
	.channel = CHANNEL_OSPF,
	.receive = ospf_receive,
	.commands = ospf_commands,
};

void ospf_listen(struct node *node, const struct ospf_listener *listener)
{
	struct ospf *ospf = node->ospf;

	ospf->listeners = memory_grow(ospf->listeners, &ospf->listener_capacity,
	                              ospf->listener_count, sizeof *listener);
	ospf->listeners[ospf->listener_count++] = *listener;
}

bool ospf_link(const struct node *node, unsigned port, struct ospf_link *link)
{
	return node->ospf->ports[port] && ospf_port_link(node->ospf->ports[port], link);
}

bool ospf_reaches(const struct node *node, uint32_t router)
{
	const struct lsa *lsa =
		ospf_database_find(node->ospf, &(struct lsa_key){LSA_ROUTER, 0, router, router});

	return router && (router == node->ospf->settings.router_id || (lsa && lsa->reached));
}

static struct lsa_key opaque_key(enum lsa_type type, unsigned port, uint8_t opaque_type,
                                 uint32_t opaque_id)
{
	return (struct lsa_key){
		type, port, (uint32_t)opaque_type << LSA_OPAQUE_ID_BITS | lsa_opaque_id(opaque_id)};
}

static void set_opaque(struct node *node, struct lsa_key key, const void *body, size_t length)
{
	if (body && length > LSA_MAX_BYTES - LSA_HEADER_BYTES) {
		node_log(node, LOG_LEVEL_ERROR, "opaque LSA %s of %zu bytes is too long to flood",
		         ipv4_text(key.id).text, length);
		body = NULL;
	}
	ospf_own_set(node->ospf, key, body ? &(struct reader){body, length} : NULL);
}

void ospf_originate_opaque(struct node *node, uint8_t opaque_type, uint32_t opaque_id,
                           const void *body, size_t length)
{
	set_opaque(node, opaque_key(LSA_OPAQUE_AREA, 0, opaque_type, opaque_id), body, length);
}

void ospf_originate_link_opaque(struct node *node, unsigned port, uint8_t opaque_type,
                                uint32_t opaque_id, const void *body, size_t length)
{
	set_opaque(node, opaque_key(LSA_OPAQUE_LINK, port, opaque_type, opaque_id), body, length);
}

bool ospf_find_link_opaque(const struct node *node, unsigned port, uint32_t router,
                           uint8_t opaque_type, uint32_t opaque_id, struct reader *body)
{
	struct lsa_key key = opaque_key(LSA_OPAQUE_LINK, port, opaque_type, opaque_id);

	key.router = router;

	const struct lsa *lsa = ospf_database_find(node->ospf, &key);
	if (!lsa || lsa_is_flushed(lsa))
		return false;
	*body = lsa_body(lsa);
	return true;
}
