/* One frame through each LSP of a chain, to show that what is said to be up forwards. */
#pragma once

#include "bench/bench.h"

/* Fails unless each of the first `count` addresses of CHAIN_NETWORK is reached, in order. */
bool probe_chain(struct bench *bench, uint32_t count, struct error *error);
