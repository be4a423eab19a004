#include "ctrl/bfd/settings.h"
#include "ctrl/forwarding/entries.h"
#include "ctrl/forwarding/neighbor.h"
#include "ctrl/forwarding/port.h"
#include "ctrl/lsp/settings.h"
#include "ctrl/ospf/settings.h"
#include "ctrl/rsvp/integrity.h"
#include "ctrl/rsvp/settings.h"
#include "ctrl/settings.h"
#include "ctrl/switchlet/filters.h"
#include "ctrl/switchlet/switchlet.h"
#include "ctrl/switchlet/terms.h"
#include "ctrl/te/settings.h"

const struct kind *const kinds[KIND_COUNT] = {
	[KIND_ROUTER] = &router_kind,       [KIND_DATAPLANE] = &dataplane_kind,
	[KIND_PORT] = &port_kind,           [KIND_NEIGHBOR] = &neighbor_kind,
	[KIND_SWITCHLET] = &switchlet_kind, [KIND_SHARE] = &share_kind,
	[KIND_CONTEXT] = &context_kind,     [KIND_HOLD] = &hold_kind,
	[KIND_LABEL] = &label_kind,         [KIND_ROUTE] = &route_kind,
	[KIND_VLAN] = &vlan_kind,           [KIND_CLASSIFIER] = &classifier_kind,
	[KIND_FILTER] = &filter_kind,       [KIND_BFD] = &bfd_kind,
	[KIND_OSPF] = &ospf_kind,           [KIND_OSPF_PORT] = &ospf_port_kind,
	[KIND_OSPF_KEY] = &ospf_key_kind,   [KIND_RSVP] = &rsvp_kind,
	[KIND_RSVP_KEY] = &rsvp_key_kind,   [KIND_TE] = &te_kind,
	[KIND_TE_LINK] = &te_link_kind,     [KIND_LSP] = &lsp_kind,
};

const char *origin_name(enum origin origin)
{
	static const char *const names[] = {
		[ORIGIN_CONFIGURED] = "static", [ORIGIN_TENANT] = "tenant",
		[ORIGIN_BUILT_IN] = "built-in", [ORIGIN_CONNECTED] = "connected",
		[ORIGIN_LOCAL] = "local",       [ORIGIN_ARP] = "arp",
		[ORIGIN_OSPF] = "ospf",         [ORIGIN_RSVP] = "rsvp",
		[ORIGIN_LSP] = "lsp",
	};

	return names[origin];
}
