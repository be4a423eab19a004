/* Control packets that a protocol drops: counted by reason, and logged once for each sender. */
#pragma once

#include <jansson.h>
#include <stdint.h>

struct node;

/* `reason` is static text such as "ospf-bad-checksum". The message names the bad value. */
void node_reject(struct node *node, const char *reason, uint32_t sender, const char *format, ...)
	__attribute__((format(printf, 4, 5)));

/* Appends a row of `show drops` for each reason seen so far. */
void rejects_report(const struct node *node, json_t *rows);

/* Forgets the counts, and what has been logged. */
void rejects_clear(struct node *node);
