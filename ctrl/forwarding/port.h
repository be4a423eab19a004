/* Ports: their declaration, their place in the layout, and their life in the dataplane. */
#pragma once

#include "ctrl/layout.h"

/* A port as it stands in the dataplane and the host. */
struct live_port {
	bool exists;
	bool refused; /* closed by a change that failed, so its undoing opens it again */
	struct port_device device;
	struct port_role role;
	struct port_status status;
	uint64_t next_reopening;
};

extern const struct kind port_kind;

bool port_devices_equal(const struct port_device *a, const struct port_device *b);
bool port_roles_equal(const struct port_role *a, const struct port_role *b);

/* Numbers the ports and checks them against each other. */
bool ports_lay_out(struct layout *layout, const struct store *store, const struct layout *former,
                   struct error *error);

/* Puts "port NAME: " before the error, and gives it the port's line. Returns false. */
bool port_blame(const struct layout_port *port, struct error *error);

/* Opens, closes and changes ports until they are as the node's layout has them. */
bool ports_realize(struct node *node, struct error *error);

/* Notices changes of link, and opens again a port whose device has come back. */
void ports_poll(struct node *node);

void ports_close(struct node *node);
