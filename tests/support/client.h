/* A client of a node's API, without a socket between them. */
#pragma once

#include "ctrl/api/session.h"

struct client {
	struct session *session;
	json_t *answer; /* to the last request; NULL if it had none */
	json_t *events; /* all so far */
};

/* `tenant` is a switchlet's name, or "" for the operator. */
struct client *client_open(struct node *node, const char *tenant);
void client_close(struct client *client);

/* These are false if the answer is an error. */
bool client_send(struct client *client, const char *line, size_t length);
/* Takes `parameters`. */
bool client_call(struct client *client, const char *method, json_t *parameters);
/* `keys` is the inside of a JSON object, with ' for ". */
bool client_ask(struct client *client, const char *method, const char *keys);

/* The last answer's error message, or "". */
const char *client_refusal(const struct client *client);
