#include "cli/line_socket.h"

#include <errno.h>
#include <poll.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <time.h>
#include <unistd.h>

#include "base/memory.h"

enum {
	READ_BYTES = 64 << 10,
	RETRY_MS = 10,
	/* A signal that comes just before poll() does not wake it, so no wait is longer. */
	SLICE_MS = 200,
};

static int64_t now_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

static const char *remedy(int cause)
{
	switch (cause) {
	case ENOENT:
		return "start lsrd, or name its socket with -s";
	case ECONNREFUSED:
		return "nothing listens there, so start lsrd, or name its socket with -s";
	case EACCES:
	case EPERM:
		return "run as root, or as a member of the socket's group";
	case EAGAIN:
		return "lsrd is not taking clients, so check that it is not stopped";
	default:
		return "check the path of the socket";
	}
}

static bool connect_within(int descriptor, const struct sockaddr_un *address, int wait_ms)
{
	int64_t deadline = now_ms() + wait_ms;

	while (connect(descriptor, (const struct sockaddr *)address, sizeof *address) < 0) {
		bool may_pass = errno == ENOENT || errno == ECONNREFUSED || errno == EAGAIN;
		/* A full backlog means a busy router, which is always worth a short wait. */
		if (!may_pass || now_ms() >= deadline + (errno == EAGAIN ? 2000 : 0))
			return false;
		poll(NULL, 0, RETRY_MS);
	}
	return true;
}

bool line_socket_open(struct line_socket *stream, const char *path, int wait_ms,
                      struct error *error)
{
	struct sockaddr_un address = {.sun_family = AF_UNIX};

	if (!*path || strlen(path) >= sizeof address.sun_path)
		return fail(error, "'%.200s' cannot be a socket; give a path of 1 to %zu bytes",
		            path, sizeof address.sun_path - 1);
	memcpy(address.sun_path, path, strlen(path));

	int descriptor = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	if (descriptor >= 0 && connect_within(descriptor, &address, wait_ms)) {
		*stream = (struct line_socket){.descriptor = descriptor};
		return true;
	}
	error_set(error, "cannot connect to %s: %s; %s", path, strerror(errno), remedy(errno));
	if (descriptor >= 0)
		close(descriptor);
	return false;
}

void line_socket_close(struct line_socket *stream)
{
	close(stream->descriptor);
	free(stream->input.bytes);
	free(stream->output.bytes);
}

/* Returns room for `length` more bytes at the end. */
static char *reserve(struct line_buffer *buffer, size_t length)
{
	size_t used = buffer->end - buffer->start;

	if (buffer->start > used) {
		memmove(buffer->bytes, buffer->bytes + buffer->start, used);
		buffer->start = 0;
		buffer->end = used;
	}
	buffer->bytes = memory_grow(buffer->bytes, &buffer->capacity, buffer->end + length, 1);
	return buffer->bytes + buffer->end;
}

void line_socket_write(struct line_socket *stream, const char *bytes, size_t length)
{
	memcpy(reserve(&stream->output, length), bytes, length);
	stream->output.end += length;
}

static bool take_in(struct line_socket *stream)
{
	ssize_t count = read(stream->descriptor, reserve(&stream->input, READ_BYTES), READ_BYTES);

	if (count > 0)
		stream->input.end += count;
	else if (count == 0 || errno != EAGAIN)
		stream->closed = true;
	return count > 0;
}

static enum line_status wait_for(struct line_socket *stream, short events, int timeout_ms)
{
	struct pollfd watch = {.fd = stream->descriptor, .events = events};
	int64_t deadline = timeout_ms < 0 ? INT64_MAX : now_ms() + timeout_ms;

	while (!stream->closed) {
		if (stream->interrupt && *stream->interrupt)
			return LINE_INTERRUPTED;
		int64_t left = deadline - now_ms();
		if (poll(&watch, 1, (int)MIN(MAX(left, 0), SLICE_MS)) > 0) {
			if (watch.revents & ~POLLOUT)
				take_in(stream);
			return LINE_OK;
		}
		if (left <= 0)
			return LINE_TIMED_OUT;
	}
	return LINE_CLOSED;
}

enum line_status line_socket_flush(struct line_socket *stream, int timeout_ms)
{
	struct line_buffer *output = &stream->output;
	enum line_status status = LINE_OK;

	while (status == LINE_OK && output->start < output->end) {
		ssize_t count = send(stream->descriptor, output->bytes + output->start,
		                     output->end - output->start, MSG_NOSIGNAL);
		if (count >= 0)
			output->start += count;
		else if (errno == EAGAIN)
			status = wait_for(stream, POLLIN | POLLOUT, timeout_ms);
		else
			status = LINE_CLOSED;
	}
	if (status == LINE_CLOSED)
		output->start = output->end;
	return status;
}

enum line_status line_socket_read(struct line_socket *stream, int timeout_ms, const char **line,
                                  size_t *length)
{
	struct line_buffer *input = &stream->input;
	enum line_status status = line_socket_flush(stream, timeout_ms);

	if (status == LINE_CLOSED) /* the other end may have said why before it left */
		status = LINE_OK;
	for (size_t searched = 0; status == LINE_OK;) {
		size_t available = input->end - input->start;
		if (available > searched) {
			*line = input->bytes + input->start;
			const char *end = memchr(*line + searched, '\n', available - searched);
			if (end) {
				*length = end - *line;
				input->start += *length + 1;
				return LINE_OK;
			}
		}
		searched = available;
		status = wait_for(stream, POLLIN, timeout_ms);
	}
	return status;
}

bool line_socket_is_open(struct line_socket *stream)
{
	while (take_in(stream))
		continue;
	return !stream->closed;
}
