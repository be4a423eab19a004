/* The `trace` command: the workers' records of packets, sent to one session as events. */
#pragma once

#include "ctrl/api/command.h"

extern const struct kind trace_parameters;

json_t *run_trace(struct request *request);

/* Sends the records that are ready, and ends the trace when it is complete or its time is up. */
void trace_poll(struct node *node);

/* Ends the session's trace, if it has one, without telling it. */
void trace_forget(struct session *session);
