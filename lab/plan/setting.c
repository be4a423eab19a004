#include "lab/plan/setting.h"

#include <strings.h>

#include "base/suggest.h"
#include "ctrl/model/syntax.h"

config_setting_t *lab_member(const config_setting_t *group, const char *key)
{
	config_setting_t *member;

	if (!group || !config_setting_is_group(group))
		return NULL;
	SETTING_FOREACH(member, group)
		if (strcasecmp(member->name, key) == 0)
			return member;
	return NULL;
}

const char *lab_member_text(const config_setting_t *group, const char *key)
{
	const config_setting_t *member = lab_member(group, key);

	return member ? syntax_scalar(member) : NULL;
}

const char *lab_text(const config_setting_t *setting, struct error *error)
{
	const char *text = syntax_scalar(setting);

	if (!text) {
		error_set(error, "%.40s takes one value; remove the brackets", setting->name);
		lab_blame(setting, error);
	}
	return text;
}

bool lab_key_listed(const char *key, const char *const keys[])
{
	for (; *keys; keys++)
		if (strcasecmp(key, *keys) == 0)
			return true;
	return false;
}

bool lab_only_keys(const config_setting_t *group, const char *const keys[], struct error *error)
{
	const config_setting_t *member;

	SETTING_FOREACH(member, group) {
		if (lab_key_listed(member->name, keys))
			continue;
		struct suggestion suggestion = {.typed = member->name};
		for (size_t i = 0; keys[i]; i++)
			suggestion_offer(&suggestion, keys[i]);
		return lab_fail(error, member->line, "unknown key '%.40s'; did you mean '%s'?",
		                member->name, suggestion.best);
	}
	return true;
}

bool lab_without_keys(const config_setting_t *group, const char *const keys[], const char *why,
                      struct error *error)
{
	for (; *keys; keys++) {
		const config_setting_t *member = lab_member(group, *keys);
		if (member)
			return lab_fail(error, member->line, "%s %s", *keys, why);
	}
	return true;
}

bool lab_keys_distinct(const config_setting_t *setting, struct error *error)
{
	const config_setting_t *child;

	SETTING_FOREACH(child, setting) {
		if (child->name && lab_member(setting, child->name) != child)
			return lab_fail(error, child->line, "%.40s is given twice; remove one",
			                child->name);
		if (!lab_keys_distinct(child, error))
			return false;
	}
	return true;
}
