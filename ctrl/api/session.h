/* One client of the API: JSON-RPC lines in, messages out. The transport is the caller's. */
#pragma once

#include "ctrl/model/change.h"
#include "ctrl/node.h"
#include "ctrl/switchlet/view.h"

struct session {
	LIST_ENTRY(session) link;
	struct node *node;
	void (*send)(void *context, const json_t *message);
	void *context;
	bool subscribed;
	struct name tenant; /* its switchlet; empty for the operator */
	struct {
		bool open;
		bool spoiled;    /* a change was turned away, so the rest must not be committed */
		char **requests; /* as they came: far smaller than parsed */
		size_t count, capacity, bytes;
	} transaction;
};

/* `send` must not close a session. A tenant's must be closed before its switchlet is gone. */
struct session *session_open(struct node *node, struct name tenant,
                             void (*send)(void *context, const json_t *message), void *context);
void session_close(struct session *session);

static inline bool session_is_tenant(const struct session *session)
{
	return session->tenant.text[0];
}

struct view session_view(const struct session *session);

/* Handles one request, and sends its answer if it asks for one. */
void session_receive(struct session *session, const char *line, size_t length);

enum api_error_code {
	API_REFUSED = 1,
	API_INVALID_REQUEST = -32600,
	API_UNKNOWN_METHOD = -32601,
	API_INVALID_PARAMETERS = -32602,
	API_PARSE_ERROR = -32700,
};

/* An error that answers no request in particular. The caller frees it. */
json_t *api_error_message(enum api_error_code code, const char *text);

/* Takes `event`, an object with an "event" key. */
void session_send_event(struct session *session, json_t *event);

/* These tell the subscribers. */
void sessions_announce_port(struct node *node, unsigned port);
void sessions_announce_change(struct node *node, const struct change *change);
/* For the operator's subscribers alone. Takes `event`. */
void sessions_announce(struct node *node, json_t *event);
