/* Reading the tree from `syntax_parse`. Keys match in any letter case; errors carry the line. */
#pragma once

#include <libconfig.h>

#include "base/error.h"

/* Like `fail`, at a line of the lab file. */
#define lab_fail(error, at_line, ...) ((error)->line = (at_line), fail(error, __VA_ARGS__))

/* Visits the members of a group or the items of a list; none if `parent` is NULL. */
#define SETTING_FOREACH(child, parent) \
	for (unsigned child##_index = 0; \
	     (parent) && ((child) = config_setting_get_elem(parent, child##_index)); \
	     child##_index++)

/* Gives the error that is already set the line of `setting`, and is false. */
static inline bool lab_blame(const config_setting_t *setting, struct error *error)
{
	error->line = config_setting_source_line(setting);
	return false;
}

/* True for ( ) and [ ], which a lab file may use alike. */
static inline bool lab_is_list(const config_setting_t *setting)
{
	return config_setting_is_list(setting) || config_setting_is_array(setting);
}

/* NULL if there is no such member, or `group` is NULL or not a group. */
config_setting_t *lab_member(const config_setting_t *group, const char *key);

/* The text of a member that holds one value; otherwise NULL. */
const char *lab_member_text(const config_setting_t *group, const char *key);

/* The text of a named setting. NULL, with an error, if it is a list or group. */
const char *lab_text(const config_setting_t *setting, struct error *error);

/* Refuses a member that is not in `keys`, which ends with NULL. */
bool lab_only_keys(const config_setting_t *group, const char *const keys[], struct error *error);

/* Refuses a member that is in `keys`, with the message "KEY " followed by `why`. */
bool lab_without_keys(const config_setting_t *group, const char *const keys[], const char *why,
                      struct error *error);

/* Refuses two keys of one group that differ only in letter case, at any depth. */
bool lab_keys_distinct(const config_setting_t *setting, struct error *error);

/* True if `key` is in `keys`, which ends with NULL. */
bool lab_key_listed(const char *key, const char *const keys[]);
