/* Our XDP program on an interface. It is held by a link, so it goes when the process does. */
#pragma once

#include "dp/port/interface.h"
#include "dp/port/steer_rules.h"

struct steering {
	struct steering_rules rules; /* to be filled in before attaching */
	struct bpf_object *object;
	int link;
};

/* Never displaces another program. `steering_detach` is safe after a failure. */
bool steering_attach(struct steering *steering, const struct interface *interface, const char *name,
                     struct error *error);
void steering_detach(struct steering *steering);

bool steering_add_socket(const struct steering *steering, unsigned queue, int socket);

/* Gives the program the rules as they now stand. */
void steering_update(const struct steering *steering);
