/* Stops output at each screenful with --More--. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Zeroed, it never stops. */
struct pager {
	size_t rows, columns;
	size_t rows_used; /* since the last stop */
};

/* A pager for the terminal as it is now, if standard input and output are one. */
struct pager pager_for_terminal(void);

/* Call before printing each line: waits for a key if it does not fit. False if the reader quit. */
bool pager_admit(struct pager *pager, const char *line);
