#include "base/suggest.h"
#include "ctrl/model/file.h"
#include "ctrl/model/syntax.h"

static bool at_line(const config_setting_t *setting, struct error *error)
{
	error->line = error->line ?: config_setting_source_line(setting);
	return false;
}

/* Anything that is not a scalar or a list of them becomes an object, which every key refuses. */
static json_t *setting_to_json(const config_setting_t *setting)
{
	if (config_setting_is_group(setting))
		return json_object();
	if (!config_setting_is_aggregate(setting))
		return json_string_nocheck(syntax_scalar(setting) ?: "");

	json_t *items = json_array();
	for (int i = 0; i < config_setting_length(setting); i++)
		json_array_append_new(items, setting_to_json(config_setting_get_elem(setting, i)));
	return items;
}

/* `values` keeps alive the texts that the draft points to. */
static bool assign(struct draft *draft, const config_setting_t *setting, json_t *values,
                   struct error *error)
{
	const struct key *key =
		kind_find_key(draft->kind, config_setting_name(setting), KEY_DERIVED, error);
	json_t *value = setting_to_json(setting);

	json_array_append_new(values, value);
	if (key && draft_has(draft, key))
		error_set(error, "%s is given twice; remove one", key->name);
	else if (key && draft_assign(draft, key, value, error))
		return true;
	return at_line(setting, error);
}

static bool load_group(struct change *change, const struct kind *kind,
                       const config_setting_t *group, struct error *error)
{
	struct draft draft;
	bool loaded = config_setting_is_group(group) ||
	              fail(error, "write each %s as { key = value; ... }", kind->name);
	json_t *values = json_array();

	draft_start(&draft, kind);
	for (int i = 0; loaded && i < config_setting_length(group); i++)
		loaded = assign(&draft, config_setting_get_elem(group, i), values, error);
	loaded = loaded && change_add(change, &draft, config_setting_source_line(group), error);
	json_decref(values);
	return loaded || at_line(group, error);
}

static bool load_section(struct change *change, const struct kind *kind,
                         const config_setting_t *section, struct error *error)
{
	if (kind->form == FORM_GROUP)
		return load_group(change, kind, section, error);
	if (!config_setting_is_list(section) && !config_setting_is_array(section)) {
		error_set(error, "write it as a list: %s = ( { ... }, { ... } );", kind->plural);
		return at_line(section, error);
	}
	for (int i = 0; i < config_setting_length(section); i++)
		if (!load_group(change, kind, config_setting_get_elem(section, i), error))
			return false;
	return true;
}

/* The kind that a top-level key introduces, or belongs to. */
static const struct kind *find_kind(const char *name, struct error *error)
{
	struct suggestion nearest = {name};

	for (unsigned id = 0; id < KIND_COUNT; id++) {
		const struct kind *kind = kinds[id];
		if (kind->form != FORM_TOP) {
			suggestion_offer(&nearest, kind->plural);
			if (keyword_equal(name, kind->plural))
				return kind;
			continue;
		}
		KEYS_FOREACH(key, kind) {
			suggestion_offer(&nearest, key->name);
			if (keyword_equal(name, key->name))
				return kind;
		}
	}
	error_set(error, "unknown key '%.40s'; did you mean '%s'?", name, nearest.best);
	return NULL;
}

static bool load_root(struct change *change, const config_setting_t *root, json_t *values,
                      struct error *error)
{
	bool seen[KIND_COUNT] = {0};
	struct draft top;

	draft_start(&top, kinds[KIND_ROUTER]);
	for (int i = 0; i < config_setting_length(root); i++) {
		const config_setting_t *setting = config_setting_get_elem(root, i);
		const struct kind *kind = find_kind(config_setting_name(setting), error);
		if (!kind)
			return at_line(setting, error);
		if (kind->form == FORM_TOP) {
			if (!assign(&top, setting, values, error))
				return false;
			if (!top.kind->check(top.object, error))
				return at_line(setting, error);
			continue;
		}
		if (seen[kind->id]) {
			error_set(error, "%s is given twice; merge the two", kind->plural);
			return at_line(setting, error);
		}
		seen[kind->id] = true;
		if (!load_section(change, kind, setting, error))
			return false;
	}
	top.given |=
		key_bit(top.kind, kind_find_key(top.kind, "version", 0, error)); /* always saved */
	return change_add(change, &top, 1, error);
}

bool file_load(struct change *change, const char *text, struct error *error)
{
	config_t tree;

	if (!syntax_parse(text, &tree, error))
		return false;
	json_t *values = json_array();
	bool loaded = load_root(change, config_root_setting(&tree), values, error);
	json_decref(values);
	config_destroy(&tree);
	return loaded;
}
