#include "cli/history_file.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

char *history_file_prepare(void)
{
	const char *state = getenv("XDG_STATE_HOME");
	bool has_state = state && state[0] == '/'; /* the XDG rules ignore a relative path */
	const char *folder = has_state ? state : getenv("HOME");
	char *path;

	if (!folder || !*folder ||
	    asprintf(&path, "%s%s/lsrctl/history", folder, has_state ? "" : "/.local/state") < 0)
		return NULL;
	/* A folder that cannot be made only means that the history is not saved. */
	for (char *slash = path; (slash = strchr(slash + 1, '/'));) {
		*slash = '\0';
		mkdir(path, 0700);
		*slash = '/';
	}
	return path;
}
