#include "lab/plan/gml.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "lab/plan/setting.h"
#include "lab/plan/topology.h"

enum { DEEPEST_LIST = 32 };

enum token_type { TOKEN_END, TOKEN_OPEN, TOKEN_CLOSE, TOKEN_WORD, TOKEN_STRING, TOKEN_UNCLOSED };

struct token {
	enum token_type type;
	uint32_t line;
	char text[GML_VALUE_SIZE]; /* cut short if need be */
};

struct parser {
	const char *at;
	uint32_t line;
	struct gml_graph *graph;
	struct error *error;
};

/* Which list is being read. */
struct place {
	unsigned depth;
	uint32_t line;
	bool is_graph;
	struct gml_item *item; /* if it is a node or an edge */
};

static void advance(struct parser *parser, size_t count)
{
	while (count--)
		parser->line += *parser->at++ == '\n';
}

static struct token next_token(struct parser *parser)
{
	while (isspace((unsigned char)*parser->at) || *parser->at == '#')
		advance(parser, *parser->at == '#' ? strcspn(parser->at, "\n") : 1);
	struct token token = {TOKEN_END, parser->line};
	const char *start = parser->at;
	size_t length = 0, quotes = 0;

	if (*start == '[' || *start == ']') {
		token.type = *start == '[' ? TOKEN_OPEN : TOKEN_CLOSE;
		length = 1;
	} else if (*start == '"') {
		length = strcspn(++start, "\"");
		token.type = start[length] ? TOKEN_STRING : TOKEN_UNCLOSED;
		quotes = start[length] ? 2 : 1;
	} else if (*start) {
		token.type = TOKEN_WORD;
		length = strcspn(start, " \t\n\v\f\r[]\"#");
	}
	memcpy(token.text, start, length < sizeof token.text ? length : sizeof token.text - 1);
	advance(parser, length + quotes);
	return token;
}

static bool is_key(const struct token *token)
{
	for (const char *at = token->text; *at; at++)
		if (!isalnum((unsigned char)*at) && !strchr("_.-", *at))
			return false;
	return token->type == TOKEN_WORD &&
	       (isalpha((unsigned char)*token->text) || *token->text == '_');
}

bool gml_recognize(const char *text)
{
	struct parser parser = {text};
	struct token key = next_token(&parser), value = next_token(&parser);

	if (strcasecmp(key.text, "graph") == 0)
		return value.type != TOKEN_WORD;
	/* The keys that may come before the graph. A lab file's `version` lacking '=' ends in ';'.
	 */
	return lab_key_listed(key.text,
	                      (const char *const[]){"creator", "version", "comment", NULL}) &&
	       (value.type == TOKEN_STRING ||
	        (isdigit((unsigned char)*value.text) && !strchr(value.text, ';')));
}

static void take_value(struct parser *parser, struct place place, const char *key,
                       const char *value)
{
	static const struct {
		const char *key;
		size_t offset;
	} fields[] = {
		{"id", offsetof(struct gml_item, id)},
		{"label", offsetof(struct gml_item, label)},
		{"source", offsetof(struct gml_item, source)},
		{"target", offsetof(struct gml_item, target)},
		{"LinkSpeedRaw", offsetof(struct gml_item, speed)},
	};

	if (place.is_graph && strcasecmp(key, "directed") == 0)
		parser->graph->directed = strcmp(value, "1") == 0;
	for (size_t i = 0; place.item && i < ARRAY_SIZE(fields); i++)
		if (strcasecmp(key, fields[i].key) == 0)
			snprintf((char *)place.item + fields[i].offset, GML_VALUE_SIZE, "%s",
			         value);
}

static bool add_item(struct parser *parser, bool is_node, struct place *place)
{
	struct gml_items *list = is_node ? &parser->graph->nodes : &parser->graph->edges;
	size_t limit = is_node ? LAB_MAX_NODES : LAB_MAX_LINKS;

	if (list->count == limit)
		return lab_fail(parser->error, place->line,
		                "a graph has at most %zu %s; remove some", limit,
		                is_node ? "nodes" : "edges");
	list->items = memory_grow(list->items, &list->capacity, list->count, sizeof *list->items);
	place->item = &list->items[list->count++];
	*place->item = (struct gml_item){place->line};
	return true;
}

static bool read_list(struct parser *parser, struct place place);

static bool open_list(struct parser *parser, struct place outer, const struct token *key)
{
	struct place inner = {outer.depth + 1, key->line};
	bool is_node = strcasecmp(key->text, "node") == 0;
	bool is_item = is_node || strcasecmp(key->text, "edge") == 0;

	if (inner.depth > DEEPEST_LIST)
		return lab_fail(parser->error, key->line,
		                "lists are nested more than %d deep here; close some with ']'",
		                DEEPEST_LIST);
	if (is_item && outer.item)
		return lab_fail(parser->error, outer.line,
		                "this list is still open at the %s on line %u; close it with ']'",
		                key->text, key->line);
	inner.is_graph = !outer.depth && strcasecmp(key->text, "graph") == 0;
	if (inner.is_graph && parser->graph->line)
		return lab_fail(parser->error, key->line,
		                "this is a second graph; put each in a file of its own");
	if (inner.is_graph)
		parser->graph->line = key->line;
	if (is_item && !outer.depth)
		return lab_fail(parser->error, key->line,
		                "this %s is outside the graph; move it inside graph [ ... ]",
		                key->text);
	return (!is_item || !outer.is_graph || add_item(parser, is_node, &inner)) &&
	       read_list(parser, inner);
}

static bool read_pair(struct parser *parser, struct place place, struct token *key)
{
	if (!is_key(key)) {
		key->text[40] = '\0';
		text_make_printable(key->text);
		return lab_fail(
			parser->error, key->line,
			"'%s' is not a key; write pairs such as id 1, and check the brackets "
			"and quotation marks before it",
			key->text);
	}
	struct token value = next_token(parser);

	if (value.type == TOKEN_OPEN)
		return open_list(parser, place, key);
	if (value.type == TOKEN_UNCLOSED)
		return lab_fail(parser->error, value.line, "this string is never closed; add a \"");
	if (value.type == TOKEN_END || value.type == TOKEN_CLOSE)
		return lab_fail(parser->error, key->line, "%.40s has no value; give it one",
		                key->text);
	take_value(parser, place, key->text, value.text);
	return true;
}

static bool read_list(struct parser *parser, struct place place)
{
	for (;;) {
		struct token key = next_token(parser);

		if (key.type == (place.depth ? TOKEN_CLOSE : TOKEN_END))
			return true;
		if (key.type == TOKEN_END)
			return lab_fail(parser->error, place.line,
			                "this '[' is never closed; add a ']'");
		if (!read_pair(parser, place, &key))
			return false;
	}
}

bool gml_parse(const char *text, struct gml_graph *graph, struct error *error)
{
	struct parser parser = {text, 1, graph, error};

	*graph = (struct gml_graph){0};
	if (read_list(&parser, (struct place){0}) &&
	    (graph->nodes.count || lab_fail(error, graph->line ?: 1,
	                                    "there are no nodes; write graph [ node [ id 1 ] ]")))
		return true;
	gml_free(graph);
	return false;
}

void gml_free(struct gml_graph *graph)
{
	free(graph->nodes.items);
	free(graph->edges.items);
}
