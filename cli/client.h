/*
 * A blocking client of the API in docs/api.md.
 *
 * Every `parameters` argument is an object or NULL, and its reference is taken over, so that
 * `json_pack(...)` can be passed as it is. The caller releases every `json_t` that is returned,
 * unless it is said to be borrowed.
 */
#pragma once

#include <jansson.h>
#include <signal.h>

#include "base/error.h"

enum { CLIENT_FOREVER = -1, CLIENT_DEFAULT_TIMEOUT_MS = 60000 };

/* Failures that are not the router's answer. */
enum { CLIENT_DISCONNECTED = -1, CLIENT_TIMED_OUT = -2, CLIENT_INTERRUPTED = -3 };

struct client;

/* Connects, trying for `wait_ms` (0: once) while nothing listens at `path`. NULL on failure. */
struct client *client_connect(const char *path, int wait_ms, struct error *error);

/* Drops what is still unsent. Takes NULL. */
void client_close(struct client *client);

/* How long the router may stay silent while an answer is due. */
void client_set_timeout(struct client *client, int timeout_ms);

/* Ends any wait with CLIENT_INTERRUPTED while `*flag`, which a signal handler sets, is not 0. */
void client_set_interrupt(struct client *client, const volatile sig_atomic_t *flag);

/* False once the router has closed the connection. Does not wait. */
bool client_is_connected(struct client *client);

/*
 * Sends one request and returns its result, or NULL. No other answer may be outstanding. If the
 * wait times out or is interrupted, the late answer is dropped and the client stays fit for use.
 */
json_t *client_call(struct client *client, const char *method, json_t *parameters,
                    struct error *error);

/*
 * Pipelining: send any number of requests, then receive once for each, in order. Neither can
 * deadlock, as answers that come early are kept in memory. `client_receive` returns the result or
 * NULL, and also reports a failure to send.
 */
void client_send(struct client *client, const char *method, json_t *parameters);
json_t *client_receive(struct client *client, struct error *error);

/*
 * Returns the parameters of the next event, such as {"event": "port", ...}, or NULL. Events that
 * came between answers are kept for this. A timeout here leaves the client fit for use.
 */
json_t *client_next_event(struct client *client, int timeout_ms, struct error *error);

/* Is given each page's rows, borrowed and perhaps none. Returns false to stop the walk. */
typedef bool client_page_handler(json_t *rows, void *context);

/* Walks the pages of a `show`. False if a request failed; being stopped is not a failure. */
bool client_walk(struct client *client, const char *method, json_t *parameters,
                 client_page_handler *handler, void *context, struct error *error);

/* Returns the rows of all the pages of a `show` in one array, or NULL. */
json_t *client_rows(struct client *client, const char *method, json_t *parameters,
                    struct error *error);

/* Of the last failure: its JSON-RPC code or a CLIENT_ code, and its data (borrowed) or NULL. */
int client_error_code(const struct client *client);
json_t *client_error_data(const struct client *client);

/* True if the last failure was the router's answer, and not one of the CLIENT_ codes. */
bool client_was_refused(const struct client *client);
