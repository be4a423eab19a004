/* The cells that the `show` commands have in common. */
#include "ctrl/te/state.h"

void te_row_text(json_t *row, const char *name, const char *text)
{
	if (text)
		json_object_set_new(row, name, json_string(text));
}

void te_row_address(json_t *row, const char *name, uint32_t address)
{
	if (address)
		te_row_text(row, name, ipv4_text(address).text);
}

void te_row_identifier(json_t *row, const char *name, uint32_t identifier)
{
	if (identifier)
		report_counter(row, name, identifier);
}

void te_row_bandwidth(json_t *row, const char *name, te_bandwidth bandwidth)
{
	report_counter(row, name, te_rate_of(bandwidth));
}

void te_row_port(json_t *row, const struct node *node, uint32_t router, uint32_t instance)
{
	int port = te_identifier_port(instance);

	if (router == node->te->router_id && port >= 0)
		te_row_text(row, "port", node->layout->ports[port].device.name);
}
