/* "Did you mean": offer each known word, then read `best`. */
#pragma once

struct suggestion {
	const char *typed;
	const char *best; /* the nearest word so far; NULL before the first */
	unsigned distance;
};

void suggestion_offer(struct suggestion *suggestion, const char *known);
