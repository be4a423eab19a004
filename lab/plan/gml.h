/* The graph in a file of the Graph Modelling Language. */
#pragma once

#include <stddef.h>

#include "base/error.h"

enum { GML_VALUE_SIZE = 128 };

/* A node or an edge, with the keys that a lab has a use for. One that is absent is empty. */
struct gml_item {
	uint32_t line;
	char id[GML_VALUE_SIZE], label[GML_VALUE_SIZE];
	char source[GML_VALUE_SIZE], target[GML_VALUE_SIZE], speed[GML_VALUE_SIZE];
};

struct gml_items {
	struct gml_item *items;
	size_t count, capacity;
};

struct gml_graph {
	uint32_t line;
	bool directed;
	struct gml_items nodes, edges;
};

/* True if the text starts as GML does: with a key and a value, and no '=' between them. */
bool gml_recognize(const char *text);

/* Reads text from `text_decode`. There is nothing to free after a failure. */
bool gml_parse(const char *text, struct gml_graph *graph, struct error *error);

void gml_free(struct gml_graph *graph);
