#include "base/suggest.h"

#include <ctype.h>
#include <string.h>
#include <sys/param.h>

enum { LONGEST_WORD = 48 };

/* Edit distance in which swapping two neighbours is one edit, and letter case is none. */
static unsigned distance(const char *from, const char *to)
{
	size_t rows = strnlen(from, LONGEST_WORD), columns = strnlen(to, LONGEST_WORD);
	unsigned cost[LONGEST_WORD + 1][LONGEST_WORD + 1] = {{0}};

	for (size_t i = 0; i <= rows; i++) {
		for (size_t j = 0; j <= columns; j++) {
			if (!i || !j) {
				cost[i][j] = i + j;
				continue;
			}
			int a = tolower((unsigned char)from[i - 1]);
			int b = tolower((unsigned char)to[j - 1]);
			cost[i][j] = MIN(MIN(cost[i - 1][j], cost[i][j - 1]) + 1,
			                 cost[i - 1][j - 1] + (a != b));
			if (i > 1 && j > 1 && a == tolower((unsigned char)to[j - 2]) &&
			    b == tolower((unsigned char)from[i - 2]))
				cost[i][j] = MIN(cost[i][j], cost[i - 2][j - 2] + 1);
		}
	}
	return cost[rows][columns];
}

void suggestion_offer(struct suggestion *suggestion, const char *known)
{
	unsigned edits = distance(suggestion->typed, known);

	if (!suggestion->best || edits < suggestion->distance) {
		suggestion->best = known;
		suggestion->distance = edits;
	}
}
