/* Descriptors that the control thread serves for the dataplane, behind dataplane_descriptor. */
#pragma once

struct dataplane;

struct watch {
	int descriptor;
	void (*readable)(struct watch *watch);
};

void watch_start(struct dataplane *dataplane, struct watch *watch);

/* Closes the descriptor too. */
void watch_end(struct dataplane *dataplane, struct watch *watch);
