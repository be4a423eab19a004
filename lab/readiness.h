/* Waiting until the routers agree with the wiring. */
#pragma once

#include "lab/lab.h"

/* Waits until the link's ports are up, and on a routed link until each router knows its peer. */
bool lab_await_link_up(const struct lab *lab, const struct lab_link *link, struct error *error);

/* Waits until the routers on a link show its ports down. */
bool lab_await_link_down(const struct lab *lab, const struct lab_link *link, struct error *error);
