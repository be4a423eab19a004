/* The TE link that arises on each RSVP port where OSPF has a link. */
#include <sys/param.h>

#include "ctrl/ospf/ospf.h"
#include "ctrl/rejects.h"
#include "ctrl/switchlet/divider.h"
#include "ctrl/te/lsa.h"
#include "ctrl/te/state.h"

enum { LINK_LOCAL_OPAQUE_ID = 0 }; /* RFC 4203 section 3 */

/* All that TE knows of the divider: what the default switchlet could still give. */
static void read_bandwidth(const struct node *node, unsigned port, struct te_link *link)
{
	const struct share *share = &node->layout->switchlets[0]->shares[port];
	uint64_t capacity = node->layout->ports[port].bandwidth;
	uint64_t reservable =
		share->rate == RATE_UNLIMITED ? node->te->settings.default_bandwidth : share->rate;

	link->max_bandwidth = te_bandwidth_of(capacity == RATE_UNLIMITED ? reservable : capacity);
	link->reservable = te_bandwidth_of(reservable);
	for (unsigned priority = 0; priority < TE_PRIORITIES; priority++)
		link->unreserved[priority] =
			te_bandwidth_of(signalled_available(node, 0, port, priority));
}

/* RFC 4203 section 3. 0 while it is not known. */
static uint32_t neighbor_identifier(struct node *node, unsigned port, uint32_t neighbor)
{
	struct reader body;
	struct error error;
	uint32_t identifier;

	if (!ospf_find_link_opaque(node, port, neighbor, TE_OPAQUE_TYPE, LINK_LOCAL_OPAQUE_ID,
	                           &body))
		return 0;
	if (te_link_local_decode(body, &identifier, &error))
		return identifier;
	/* Counted when OSPF has news of the link, and not at every survey. */
	if (node->te->changed_ports & PORT_BIT(port))
		node_reject(node, "te-bad-lsa", neighbor, "link-local TE LSA: %s", error.message);
	return 0;
}

static void describe_ends(struct node *node, unsigned port, const struct ospf_link *adjacency,
                          const struct te_link_settings *settings, struct te_link *link)
{
	struct te_ends *ends = &link->ends;

	/* RFC 3630 sections 2.5.1 and 2.5.2 */
	ends->type = adjacency->multi_access ? TE_MULTI_ACCESS : TE_POINT_TO_POINT;
	ends->link_id = adjacency->link_id;
	if (layout_port_is_unnumbered(node->layout, port) && !adjacency->multi_access) {
		/* RFC 4202 section 2.1 */
		link->attributes |= TE_HAS(TE_IDENTIFIERS);
		ends->local_identifier = te_port_identifier(port);
		ends->remote_identifier = neighbor_identifier(node, port, adjacency->link_id)
		                                  ?: settings->remote_identifier;
		return;
	}
	/* RFC 3630 sections 2.5.3 and 2.5.4 */
	link->attributes |= TE_HAS(TE_LOCAL_ADDRESSES);
	link->attributes |= adjacency->remote_address ? TE_HAS(TE_REMOTE_ADDRESSES) : 0;
	ends->local_addresses[0] = node->layout->ports[port].role.address.address;
	ends->remote_addresses[0] = adjacency->remote_address;
}

/* RFC 4202 section 2.4.2 */
static struct te_descriptor describe_switching(const struct layout_port *port,
                                               const struct te_link_settings *settings,
                                               const struct te_link *link)
{
	te_bandwidth largest = settings->max_lsp_bandwidth
	                               ? te_bandwidth_of(settings->max_lsp_bandwidth)
	                               : link->max_bandwidth;
	struct te_descriptor descriptor = {.switching = TE_PSC_1 + settings->switching,
	                                   .encoding = TE_ENCODING_PACKET,
	                                   .mtu = port->device.mpls_mtu};

	for (unsigned priority = 0; priority < TE_PRIORITIES; priority++)
		descriptor.max_lsp[priority] = MIN(link->unreserved[priority], largest);
	return descriptor;
}

static void advertise_port(struct node *node, unsigned port, const struct ospf_link *adjacency)
{
	const struct layout_port *layout = &node->layout->ports[port];
	struct draft draft;
	const struct te_link_settings *settings =
		te_link_settings(&node->store, layout->device.name, &draft);
	struct te_descriptor descriptor;
	struct te_link link = {
		.attributes = TE_HAS(TE_LINK_TYPE) | TE_HAS(TE_LINK_ID) | TE_HAS(TE_METRIC) |
	                      TE_HAS(TE_MAX_BANDWIDTH) | TE_HAS(TE_RESERVABLE) |
	                      TE_HAS(TE_UNRESERVED) | TE_HAS(TE_COLORS) | TE_HAS(TE_PROTECTION) |
	                      TE_HAS(TE_DESCRIPTOR) |
	                      (settings->srlgs.count ? TE_HAS(TE_SRLGS) : 0),
		.metric = settings->metric == UNSET ? adjacency->cost : settings->metric,
		.colors = te_color_mask(settings->colors),
		.protection = 1u << settings->protection,
		.srlgs = settings->srlgs.items,
		.srlg_count = settings->srlgs.count,
		.descriptors = &descriptor,
		.descriptor_count = 1,
	};

	describe_ends(node, port, adjacency, settings, &link);
	read_bandwidth(node, port, &link);
	descriptor = describe_switching(layout, settings, &link);
	te_advertise(node, te_port_identifier(port), &link);
}

void te_ports_survey(struct node *node)
{
	/* Until then, OSPF's ports and ours may not be the layout's. */
	if (timer_is_running(&node->reconfiguring))
		return;
	for (unsigned port = 0; port < DATAPLANE_MAX_PORTS; port++) {
		struct ospf_link adjacency;
		if (node->te->ports & PORT_BIT(port) && ospf_link(node, port, &adjacency))
			advertise_port(node, port, &adjacency);
		else
			te_advertise(node, te_port_identifier(port), NULL);
	}
	node->te->changed_ports = 0;
}

void te_ports_identify(struct node *node)
{
	for (unsigned port = 0; port < DATAPLANE_MAX_PORTS; port++) {
		uint8_t body[TE_LSA_ROOM];
		struct writer writer = writer_of(body, sizeof body);
		if (node->te->ports & PORT_BIT(port) &&
		    layout_port_is_unnumbered(node->layout, port))
			te_link_local_encode(&writer, te_port_identifier(port));
		ospf_originate_link_opaque(node, port, TE_OPAQUE_TYPE, LINK_LOCAL_OPAQUE_ID,
		                           writer.length ? body : NULL, writer.length);
	}
}
