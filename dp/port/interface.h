/* A kernel interface that a port uses, and what was changed on it for the port's sake. */
#pragma once

#include "dp/port/port.h"

struct interface {
	int index;
	struct mac mac;
	int socket;        /* holds it promiscuous for just as long as we live */
	int former_mtu;    /* 0 if it was not changed */
	uint32_t offloads; /* ETH_FLAG_ bits that were turned off */
	bool gro;          /* likewise */
};

/* Finds the port's device, without changing it. Takes its MAC if the port has none. */
bool interface_open(struct interface *interface, struct port *port, struct error *error);

/* Brings it up with room for the port's MTUs, and turns off offloads that alter frames. */
bool interface_prepare(struct interface *interface, const struct port *port, struct error *error);

/* Puts back the MTU and the offloads. */
void interface_close(struct interface *interface);

void interface_poll(const struct interface *interface, struct port_status *status);
unsigned interface_queue_count(const struct interface *interface);

/*
 * Stops Linux from acting on the interface's frames, which it would otherwise answer beside us.
 * The kernel undoes it when the returned socket closes, even by SIGKILL. -1 on failure.
 */
int interface_mute(const struct interface *interface, const char *name, struct error *error);
