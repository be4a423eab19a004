/* The commands and their keys, for clients that build help and completion from them. */
#include "ctrl/api/command.h"
#include "ctrl/settings.h"

static json_t *describe_key(const struct command *command, const struct key *key)
{
	bool names_it = key->flags & KEY_IDENTITY;
	bool creates = command->form == COMMAND_ADD || command->form == COMMAND_PLAIN;
	json_t *result =
		json_pack("{ss ss ss sb sb sb}", "name", key->name, "help", key->help, "type",
	                  value_type_name(key->type), "list", key->list_limit != 0, "required",
	                  (key->flags & (KEY_REQUIRED | KEY_OR_NEXT)) == KEY_REQUIRED &&
	                          command->form != COMMAND_SHOW && (creates || names_it),
	                  "positional", (key->flags & KEY_POSITIONAL) != 0);

	if (key->choices) {
		json_t *choices = json_array();
		for (const char *const *choice = key->choices; *choice; choice++)
			json_array_append_new(choices, json_string(*choice));
		json_object_set_new(result, "choices", choices);
	}
	if (key->refers_to || (names_it && !creates))
		json_object_set_new(result, "values",
		                    json_pack("{ss+ ss}", "method", "show.",
		                              key->refers_to ?: command->kind->plural, "key",
		                              key->refers_to ? "name" : key->name));
	return result;
}

static json_t *describe_column(const char *name, enum value_type type, bool detail)
{
	return json_pack("{ss ss sb}", "name", name, "type", value_type_name(type), "detail",
	                 detail);
}

static json_t *describe_command(const struct session *session, const struct command *command)
{
	unsigned hidden = command_hidden_keys(session, command);
	unsigned deleting = KEY_IDENTITY | KEY_RUN | KEY_OWNER;
	const struct kind *shown = command->form == COMMAND_SHOW ? command->kind : NULL;
	json_t *keys = json_array(), *columns = json_array();

	for (const struct key *key = command->kind ? command->kind->keys : NULL; key && key->name;
	     key++) {
		if (key->flags & hidden ||
		    (command->form == COMMAND_DELETE && !(key->flags & deleting)))
			continue;
		json_array_append_new(keys, describe_key(command, key));
		if (command->form == COMMAND_SHOW &&
		    !(key->flags & KEY_OWNER && session_is_tenant(session)))
			json_array_append_new(columns, describe_column(key->name, key->type,
			                                               key->flags & KEY_DETAIL));
	}
	COLUMNS_FOREACH(column, shown ? shown->columns : command->columns) {
		struct error ignored;
		if (shown && kind_find_key(shown, column->name, hidden, &ignored))
			continue; /* listed above */
		bool hide = column->detail &&
		            !session_is_tenant(session); /* a tenant's rows are short */
		json_array_append_new(columns, describe_column(column->name, column->type, hide));
		if (command->form == COMMAND_SHOW && column->type == VALUE_CHOICE)
			json_array_append_new(
				keys,
				describe_key(command,
			                     &(struct key){column->name, VALUE_NAME,
			                                   .help = "only rows with this word"}));
	}

	json_t *result = json_pack(
		"{ss ss so sb ss*}", "method", command->method.text, "help",
		command->form == COMMAND_SHOW && command->kind->form == FORM_LIST
			? short_text("the %s, with their state", command->kind->plural).text
			: command->help,
		"keys", keys, "change", command_is_change(command), "until", command->until);
	if (json_array_size(columns))
		json_object_set(result, "columns", columns);
	json_decref(columns);
	return result;
}

json_t *run_describe(struct request *request)
{
	struct draft draft;
	const struct router_settings *router =
		store_single(&request->node->store, KIND_ROUTER, &draft);
	json_t *commands = json_array();
	struct command command;

	for (unsigned position = 0; command_next(request->session, &position, &command);)
		json_array_append_new(commands, describe_command(request->session, &command));
	return json_pack("{ss ss* ss so}", "hostname", router->hostname, "switchlet",
	                 session_is_tenant(request->session) ? request->session->tenant.text : NULL,
	                 "version", LSRD_VERSION, "commands", commands);
}
