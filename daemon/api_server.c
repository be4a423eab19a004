#include "daemon/api_server.h"

#include <errno.h>
#include <event2/buffer.h>
#include <event2/listener.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/unix_socket.h"
#include "ctrl/api/session.h"

enum {
	MAX_CLIENTS = 256,
	MAX_TENANT_CLIENTS = 16,
	TENANT_BURST_NANOSECONDS = 100000000,
	MAX_REQUEST_BYTES = 1 << 20,
	MAX_UNREAD_ANSWERS = 1 << 20,
	MAX_UNREAD_EVENTS = 8 << 20,
	STALL_SECONDS = 30,
	TURN_NANOSECONDS = 1000000, /* for one client, before the others have theirs */
	READ_BYTES = 65536,
};

struct client {
	LIST_ENTRY(client) link;
	struct api_server *server;
	struct session *session;
	int socket;
	struct evbuffer *input, *output;
	size_t searched; /* bytes of input known to hold no newline */
	struct event *readable, *writable, *resume, *stalled;
	bool answering; /* so what is sent is no event */
	bool ended;     /* nothing more will be read */
	bool broken;
};

struct api_server {
	struct host *host;
	char *path;
	struct api_settings settings;
	uint64_t busy_until; /* when a tenant will have paid for its requests so far */
	struct evconnlistener *listener;
	LIST_HEAD(, client) clients;
	unsigned client_count;
};

static void client_close(struct client *client)
{
	session_close(client->session);
	event_free(client->readable);
	event_free(client->writable);
	event_free(client->resume);
	event_free(client->stalled);
	evbuffer_free(client->input);
	evbuffer_free(client->output);
	close(client->socket);
	LIST_REMOVE(client, link);
	client->server->client_count--;
	free(client);
}

static int append(const char *text, size_t length, void *buffer)
{
	return evbuffer_add(buffer, text, length);
}

static void append_message(struct evbuffer *buffer, const json_t *message)
{
	json_dump_callback(message, append, buffer, JSON_COMPACT | JSON_REAL_PRECISION(15));
	evbuffer_add(buffer, "\n", 1);
}

static void append_refusal(struct evbuffer *buffer, const char *text)
{
	json_t *message = api_error_message(API_INVALID_REQUEST, text);

	append_message(buffer, message);
	json_decref(message);
}

static void resume_soon(struct client *client)
{
	event_add(client->resume, &(struct timeval){0}); /* after the sockets have been polled */
}

static void client_send(void *context, const json_t *message)
{
	struct client *client = context;

	if (!client->answering) {
		client->broken |= evbuffer_get_length(client->output) > MAX_UNREAD_EVENTS;
		resume_soon(client);
	}
	if (!client->broken)
		append_message(client->output, message);
}

/* The length of the first whole line, with its newline; 0 if there is none yet. */
static size_t next_line(struct client *client)
{
	size_t available = evbuffer_get_length(client->input);
	struct evbuffer_ptr from;

	if (client->searched == available)
		return client->ended ? available : 0;
	evbuffer_ptr_set(client->input, &from, client->searched, EVBUFFER_PTR_SET);
	struct evbuffer_ptr end = evbuffer_search_eol(client->input, &from, NULL, EVBUFFER_EOL_LF);
	client->searched = end.pos < 0 ? available : (size_t)end.pos;
	return end.pos < 0 ? next_line(client) : client->searched + 1;
}

static void answer(struct client *client, size_t length)
{
	const char *line = (const char *)evbuffer_pullup(client->input, (ssize_t)length);
	size_t blank = 0;

	while (blank < length && line[blank] && strchr(" \t\r\n", line[blank]))
		blank++;
	client->answering = true;
	if (blank < length)
		session_receive(client->session, line, length);
	client->answering = false;
	evbuffer_drain(client->input, length);
	client->searched = 0;
}

/* How long a tenant must wait before its next request. */
static uint64_t debt(const struct api_server *server)
{
	uint64_t allowed = host_now(server->host) + TENANT_BURST_NANOSECONDS;

	return server->busy_until > allowed ? server->busy_until - allowed : 0;
}

/* A heavy request costs twice the time that it took, so a tenant has half the thread at most. */
static void charge(struct api_server *server, uint64_t started)
{
	uint64_t took = host_now(server->host) - started;

	if (server->settings.request_rate)
		server->busy_until = MAX(server->busy_until, started) +
		                     MAX(1000000000 / server->settings.request_rate, 2 * took);
}

/* Returns whether whole requests are still waiting. */
static bool answer_requests(struct client *client)
{
	struct host *host = client->server->host;
	uint64_t deadline = host_now(host) + TURN_NANOSECONDS;

	for (;;) {
		size_t length = next_line(client);
		if (client->searched > MAX_REQUEST_BYTES) {
			append_refusal(client->output,
			               "the request is over the limit of 1 MB; split it");
			evbuffer_drain(client->input, evbuffer_get_length(client->input));
			client->searched = 0;
			client->ended = true;
			return false;
		}
		uint64_t now = host_now(host);
		if (!length || evbuffer_get_length(client->output) > MAX_UNREAD_ANSWERS ||
		    now > deadline || debt(client->server))
			return length;
		answer(client, length);
		charge(client->server, now);
	}
}

static void watch(struct event *event, bool wanted)
{
	if (wanted != (event_pending(event, EV_READ | EV_WRITE, NULL) != 0))
		wanted ? event_add(event, NULL) : event_del(event);
}

/* Gives the client one turn, and then waits for whatever it needs next. */
static void serve(evutil_socket_t unused, short what, void *argument)
{
	struct client *client = argument;
	size_t before = evbuffer_get_length(client->input);
	bool waiting = !client->broken && answer_requests(client);
	bool progress = evbuffer_get_length(client->input) < before;

	(void)unused, (void)what;
	host_flush(client->server->host); /* Linux has what an answer says is done */
	if (evbuffer_get_length(client->output)) {
		int written = evbuffer_write(client->output, client->socket);
		client->broken |= written < 0 && errno != EAGAIN && errno != EINTR;
		progress |= written > 0;
	}
	size_t unread = evbuffer_get_length(client->output);
	if (client->broken || (client->ended && !waiting && !unread)) {
		client_close(client);
		return;
	}
	watch(client->readable, !client->ended && !waiting);
	watch(client->writable, unread);
	if (waiting && unread <= MAX_UNREAD_ANSWERS) {
		uint64_t pause = (debt(client->server) + 999) / 1000;
		event_add(client->resume,
		          &(struct timeval){(time_t)(pause / 1000000), (long)(pause % 1000000)});
	}
	if (!unread && (waiting || !evbuffer_get_length(client->input)))
		event_del(client->stalled);
	else if (progress || !evtimer_pending(client->stalled, NULL))
		event_add(client->stalled, &(struct timeval){STALL_SECONDS});
}

static void on_readable(evutil_socket_t socket, short what, void *argument)
{
	struct client *client = argument;
	char bytes[READ_BYTES];
	ssize_t count = read(socket, bytes, sizeof bytes);

	if (count > 0)
		evbuffer_add(client->input, bytes, count);
	else if (count == 0 || (errno != EAGAIN && errno != EINTR))
		client->ended = true;
	serve(socket, what, client);
}

static void on_stalled(evutil_socket_t unused, short what, void *client)
{
	(void)unused, (void)what;
	client_close(client);
}

static void turn_away(int socket)
{
	struct evbuffer *buffer = evbuffer_new();

	append_refusal(buffer, "too many clients are connected; try again when one has left");
	evbuffer_write(buffer, socket);
	evbuffer_free(buffer);
	close(socket);
}

static void on_accept(struct evconnlistener *listener, evutil_socket_t socket,
                      struct sockaddr *address, int length, void *argument)
{
	struct api_server *server = argument;
	struct event_base *events = evconnlistener_get_base(listener);

	(void)address, (void)length;
	if (server->client_count ==
	    (server->settings.tenant.text[0] ? MAX_TENANT_CLIENTS : MAX_CLIENTS)) {
		turn_away(socket);
		return;
	}
	struct client *client = memory_zeroed(sizeof *client);
	*client = (struct client){
		.server = server,
		.session = session_open(server->host->node, server->settings.tenant, client_send,
	                                client),
		.socket = socket,
		.input = evbuffer_new(),
		.output = evbuffer_new(),
		.readable = event_new(events, socket, EV_READ | EV_PERSIST, on_readable, client),
		.writable = event_new(events, socket, EV_WRITE | EV_PERSIST, serve, client),
		.resume = evtimer_new(events, serve, client),
		.stalled = evtimer_new(events, on_stalled, client),
	};
	LIST_INSERT_HEAD(&server->clients, client, link);
	server->client_count++;
	event_add(client->readable, NULL);
}

struct api_server *api_server_open(struct host *host, const char *path,
                                   const struct api_settings *settings, struct error *error)
{
	int socket = unix_socket_listen(path, SOCK_STREAM, settings->mode, settings->owner,
	                                settings->group, error);

	if (socket < 0)
		return NULL;
	struct api_server *server = memory_zeroed(sizeof *server);
	server->host = host;
	server->settings = *settings;
	server->path = memory_string(path);
	server->listener =
		evconnlistener_new(host->events, on_accept, server,
	                           LEV_OPT_CLOSE_ON_FREE | LEV_OPT_CLOSE_ON_EXEC, 0, socket);
	return server;
}

bool api_server_adjust(struct api_server *server, const char *path,
                       const struct api_settings *settings)
{
	if (strcmp(path, server->path) != 0 || settings->mode != server->settings.mode ||
	    settings->owner != server->settings.owner || settings->group != server->settings.group)
		return false;
	server->settings = *settings;
	return true;
}

void api_server_close(struct api_server *server)
{
	for (struct client *client = LIST_FIRST(&server->clients), *next; client; client = next) {
		next = LIST_NEXT(client, link);
		client_close(client);
	}
	evconnlistener_free(server->listener);
	unlink(server->path);
	free(server->path);
	free(server);
}
