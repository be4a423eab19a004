/* TAP interfaces. One lasts as long as its descriptors, so a killed process leaves none behind. */
#pragma once

#include "base/error.h"

/* Creates a new interface with a non-blocking descriptor for each queue; "%d" picks a number. */
bool tap_create(const char *name, int *descriptors, unsigned queues, struct error *error);

/* These two work whichever network namespace the interface is in by now. */
bool tap_exists(int descriptor);
bool tap_is_up(int descriptor);

/* The interface's index in our own namespace, or 0. */
unsigned tap_index(int descriptor);

void tap_set_carrier(int descriptor, bool carrier);
