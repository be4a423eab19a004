/* A configuration under construction, in which each setting knows its line in the lab file. */
#pragma once

#include <libconfig.h>
#include <stdbool.h>
#include <stdint.h>

/* The text of an lsrd.conf, and where each of its lines came from. */
struct lab_config {
	char *text;
	uint32_t *origins;
	size_t line_count;
};

/* Adds a group or list, under `key` in a group or with a NULL key in a list. */
config_setting_t *lab_tree_add(config_setting_t *parent, const char *key, int type, uint32_t line);

/* Adds a value to a group that lacks it, with the group's line. */
void lab_tree_add_text(config_setting_t *group, const char *key, const char *text);

/*
 * Lays the members of `source`, a group of the lab file or NULL, over `group`, but for the keys in
 * `except`, which ends with NULL. Groups merge. Lists of groups join, and two items with one `name`
 * merge. Anything else is replaced. Keys become lower case, and all values strings.
 */
void lab_tree_merge(config_setting_t *group, const config_setting_t *source,
                    const char *const except[]);

/* The line in the lab file that a setting of the tree came from. */
uint32_t lab_tree_origin(const config_setting_t *setting);

/* Writes the tree out, so that no line of text mixes settings from two lines of the lab file. */
struct lab_config lab_tree_text(const config_setting_t *root);

/* The lab file's line for a line of the text, counted from 1; `otherwise` if it has none. */
uint32_t lab_config_origin(const struct lab_config *config, unsigned long line, uint32_t otherwise);

void lab_config_free(struct lab_config *config);
