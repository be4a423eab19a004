/* libconfig's own writer cannot tell which line it put a setting on. */
#include "lab/plan/tree.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "lab/plan/setting.h"
#include "lab/plan/writer.h"

struct printer {
	FILE *out;
	struct lab_config config;
	size_t capacity;
};

static void start_line(struct printer *printer, uint32_t origin, int depth)
{
	struct lab_config *config = &printer->config;

	fprintf(printer->out, "%s%*s", config->line_count ? "\n" : "", depth * 2, "");
	config->origins = memory_grow(config->origins, &printer->capacity, config->line_count,
	                              sizeof *config->origins);
	config->origins[config->line_count++] = origin;
}

static void print_value(FILE *out, const char *text)
{
	if (*text && !text[strspn(text, "0123456789")]) {
		fputs(text, out);
		return;
	}
	fputc('"', out);
	for (const unsigned char *at = (const unsigned char *)text; *at; at++)
		fprintf(out, *at < ' ' ? "\\x%02x" : strchr("\"\\", *at) ? "\\%c" : "%c", *at);
	fputc('"', out);
}

static void print_setting(struct printer *printer, const config_setting_t *setting, int depth);

static void print_children(struct printer *printer, const config_setting_t *parent, int depth)
{
	const struct lab_config *config = &printer->config;
	const config_setting_t *child;
	bool first = true;

	SETTING_FOREACH(child, parent) {
		uint32_t origin = lab_tree_origin(child);
		bool is_object = !child->name && config_setting_is_group(child);

		if (!child->name && !first)
			fputc(',', printer->out);
		if (!depth || is_object || origin != config->origins[config->line_count - 1])
			start_line(printer, origin, depth);
		else if (!first || !config_setting_is_array(parent))
			fputc(' ', printer->out);
		print_setting(printer, child, depth);
		first = false;
	}
}

static void print_setting(struct printer *printer, const config_setting_t *setting, int depth)
{
	if (setting->name)
		fprintf(printer->out, "%s = ", setting->name);
	if (config_setting_is_aggregate(setting)) {
		bool group = config_setting_is_group(setting),
		     list = config_setting_is_list(setting);

		fputs(group ? "{" : list ? "(" : "[", printer->out);
		print_children(printer, setting, depth + 1);
		fputs(group ? " }" : list ? " )" : "]", printer->out);
	} else {
		print_value(printer->out, config_setting_get_string(setting));
	}
	if (setting->name)
		fputc(';', printer->out);
}

struct lab_config lab_tree_text(const config_setting_t *root)
{
	struct lab_writer writer;
	struct printer printer = {.out = lab_writer_open(&writer)};

	print_children(&printer, root, 0);
	fputc('\n', printer.out);
	printer.config.text = lab_writer_finish(&writer);
	return printer.config;
}

uint32_t lab_config_origin(const struct lab_config *config, unsigned long line, uint32_t otherwise)
{
	return line >= 1 && line <= config->line_count ? config->origins[line - 1] : otherwise;
}

void lab_config_free(struct lab_config *config)
{
	free(config->text);
	free(config->origins);
	*config = (struct lab_config){0};
}
