/* The API's methods. Each is declared once, for checking requests and for `describe`. */
#pragma once

#include "ctrl/api/session.h"

struct request {
	struct session *session;
	struct node *node;
	const struct command *command;
	json_t *parameters; /* an object, or NULL */
	struct draft draft; /* the parameters, for a command that declares them */
	enum api_error_code code;
	struct error error;
};

struct command {
	struct short_text method;
	const char *help;
	const struct kind *kind; /* what it changes or shows, or else its parameters; may be NULL */
	const struct column *columns;
	const char *until;
	bool operator_only;
	enum { COMMAND_PLAIN, COMMAND_ADD, COMMAND_SET, COMMAND_DELETE, COMMAND_SHOW } form;

	/* Returns the result, or NULL with the request's error set. */
	json_t *(*run)(struct request *request);
};

static inline bool command_is_change(const struct command *command)
{
	return command->form != COMMAND_PLAIN && command->form != COMMAND_SHOW;
}

/* Gives the session's commands one by one: start `*position` at 0, and go on until false. */
bool command_next(const struct session *session, unsigned *position, struct command *command);

/* Finds one, or suggests the nearest. */
bool command_find(const struct session *session, const char *method, struct command *command,
                  struct error *error);

/* Flags of the keys that this command does not take. */
unsigned command_hidden_keys(const struct session *session, const struct command *command);

/* Reads the parameters into the request's draft; on failure sets the error's code too. */
bool request_read_parameters(struct request *request);

/* change_commands.c */
json_t *run_change(struct request *request);
json_t *run_begin(struct request *request);
json_t *run_commit(struct request *request);
json_t *run_abort(struct request *request);
json_t *transaction_queue(struct request *request, const char *line, size_t length);
void transaction_discard(struct session *session);

/* show.c */
json_t *run_show(struct request *request);
json_t *run_show_running_config(struct request *request);
json_t *run_show_shares(struct request *request);
extern const struct kind running_config_parameters;

/* counters.c */
json_t *run_show_drops(struct request *request);
json_t *run_show_workers(struct request *request);
json_t *run_clear_counters(struct request *request);
extern const struct kind drop_parameters;
extern const struct column drop_columns[], worker_columns[];

/* describe.c */
json_t *run_describe(struct request *request);
