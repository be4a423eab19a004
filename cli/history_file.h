/* Where the lines typed in the vty are kept between runs. */
#pragma once

/*
 * Returns lsrctl/history under the user's state folder ($XDG_STATE_HOME, or ~/.local/state), and
 * makes the folders that lead to it. NULL if there is no such place; the caller frees it.
 */
char *history_file_prepare(void);
