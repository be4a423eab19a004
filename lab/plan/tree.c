#include "lab/plan/tree.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "ctrl/model/syntax.h"
#include "lab/plan/setting.h"

static const char *const no_keys[] = {NULL};
static const char *const only_name[] = {"name", NULL};

config_setting_t *lab_tree_add(config_setting_t *parent, const char *key, int type, uint32_t line)
{
	config_setting_t *setting = config_setting_add(parent, key, type);

	config_setting_set_hook(setting, (void *)(uintptr_t)line);
	return setting;
}

uint32_t lab_tree_origin(const config_setting_t *setting)
{
	return (uintptr_t)config_setting_get_hook(setting);
}

void lab_tree_add_text(config_setting_t *group, const char *key, const char *text)
{
	config_setting_set_string(
		lab_tree_add(group, key, CONFIG_TYPE_STRING, lab_tree_origin(group)), text);
}

static void copy(config_setting_t *parent, const config_setting_t *source)
{
	const char *text = syntax_scalar(source);
	const config_setting_t *child;
	char *key = source->name ? memory_string(source->name) : NULL;

	for (char *letter = key; letter && *letter; letter++)
		*letter = (char)tolower((unsigned char)*letter);
	config_setting_t *setting =
		lab_tree_add(parent, key, text ? CONFIG_TYPE_STRING : source->type, source->line);
	free(key);
	if (text)
		config_setting_set_string(setting, text);
	SETTING_FOREACH(child, source)
		copy(setting, child);
}

static bool is_list_of_groups(const config_setting_t *setting)
{
	const config_setting_t *first = config_setting_get_elem(setting, 0);

	return config_setting_is_list(setting) && (!first || config_setting_is_group(first));
}

static config_setting_t *find_named(const config_setting_t *list, int count, const char *name)
{
	for (int i = 0; name && i < count; i++) {
		config_setting_t *item = config_setting_get_elem(list, i);
		const char *other = lab_member_text(item, "name");
		if (other && strcmp(other, name) == 0)
			return item;
	}
	return NULL;
}

static void join(config_setting_t *list, const config_setting_t *source)
{
	int inherited = config_setting_length(list);
	const config_setting_t *item;

	SETTING_FOREACH(item, source) {
		config_setting_t *same = find_named(list, inherited, lab_member_text(item, "name"));
		if (same)
			lab_tree_merge(same, item, only_name);
		else
			copy(list, item);
	}
}

void lab_tree_merge(config_setting_t *group, const config_setting_t *source,
                    const char *const except[])
{
	const config_setting_t *member;

	SETTING_FOREACH(member, source) {
		if (lab_key_listed(member->name, except))
			continue;
		config_setting_t *old = lab_member(group, member->name);
		if (old && config_setting_is_group(old) && config_setting_is_group(member)) {
			lab_tree_merge(old, member, no_keys);
		} else if (old && is_list_of_groups(old) && is_list_of_groups(member)) {
			join(old, member);
		} else {
			if (old)
				config_setting_remove_elem(group, config_setting_index(old));
			copy(group, member);
		}
	}
}
