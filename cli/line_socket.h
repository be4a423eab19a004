/* Lines over a Unix socket. It reads while it writes, so neither end can block the other. */
#pragma once

#include <signal.h>
#include <stddef.h>

#include "base/error.h"

enum line_status { LINE_OK, LINE_TIMED_OUT, LINE_INTERRUPTED, LINE_CLOSED };

struct line_buffer {
	char *bytes;
	size_t start, end, capacity; /* the bytes from `start` to `end` are still to be used */
};

struct line_socket {
	int descriptor;
	bool closed; /* by the other end; lines may still wait in `input` */
	struct line_buffer input, output;
	const volatile sig_atomic_t *interrupt; /* if set, a wait ends once it is not zero */
};

/* Connects, trying for `wait_ms` while nothing listens. There is nothing to close on failure. */
bool line_socket_open(struct line_socket *stream, const char *path, int wait_ms,
                      struct error *error);
void line_socket_close(struct line_socket *stream);

/* Queues bytes for the next flush. */
void line_socket_write(struct line_socket *stream, const char *bytes, size_t length);

/* Sends all that is queued. Here and below, the timeout is for silence; a negative one is none. */
enum line_status line_socket_flush(struct line_socket *stream, int timeout_ms);

/* Flushes, then gives the next line without its newline. It lasts until the next read or flush. */
enum line_status line_socket_read(struct line_socket *stream, int timeout_ms, const char **line,
                                  size_t *length);

/* Takes in what has arrived, without waiting, and says whether the other end is still there. */
bool line_socket_is_open(struct line_socket *stream);
