/* A worker's side of tracing: a record of each decision taken for a packet. */
#pragma once

#include <rte_mbuf.h>

#include "dp/dataplane.h"

struct worker;

/* A record for the frame if it matches the running trace and the count is not used up; or NULL. */
struct trace_record *trace_begin(struct worker *worker, unsigned port, const struct rte_mbuf *mbuf);

void trace_step(struct trace_record *record, const char *format, ...)
	__attribute__((format(printf, 2, 3), cold));

void trace_finish(struct worker *worker, struct trace_record *record);

struct short_text trace_mac(const uint8_t *bytes);
