/* Token buckets: an entry's own, or one that several entries share by name. */
#pragma once

#include "dp/dataplane.h"

/* 0 if there are too many. */
uint32_t meter_create(struct dataplane *dataplane);
void meter_configure(struct dataplane *dataplane, uint32_t meter,
                     const struct guarantee *guarantee);

/* The meter of the action's `bucket`, at the highest rate among its members. 0 if too many. */
uint32_t meter_join(struct dataplane *dataplane, const struct entry_action *action);
/* `rate` is the one that the member joined with. */
void meter_leave(struct dataplane *dataplane, uint32_t meter, uint64_t rate);
