/* Waiting until the routers agree with the wiring. */
#pragma once

#include "lab/lab.h"

/* Waits until an end and its peer are up, and on a routed link until they know each other. */
bool lab_await_link_up(const struct lab *lab, const struct lab_end *end, struct error *error);

/* Waits until the routers at an end and its peer show those ports down. */
bool lab_await_link_down(const struct lab *lab, const struct lab_end *end, struct error *error);
