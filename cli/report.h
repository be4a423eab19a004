/* Prints results and events, for people or as one JSON object a line. */
#pragma once

#include <jansson.h>

#include "cli/output.h"

/* For people, a result that says only how much changed prints nothing. */
void report_result(struct output *output, json_t *result, bool json);

void report_event(struct output *output, json_t *event, bool json);
