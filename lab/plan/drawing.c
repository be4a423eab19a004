#include "lab/plan/drawing.h"

#include "lab/plan/writer.h"

/*
 * Names are quoted because "node", "edge" and "a-b" mean something in DOT. The lab file allows no
 * character in a name that needs more than that.
 */
static void draw_node(FILE *out, const struct lab_node *node)
{
	fprintf(out, "  \"%s\" [label=\"%s", node->name, node->name);
	if (node->address)
		fprintf(out, "\\n%s", ipv4_text(node->address).text);
	fprintf(out, "\", %s];\n",
	        node->is_router ? "shape=ellipse, fillcolor=\"#cfe2f3\""
	                        : "shape=box, fillcolor=\"#eeeeee\"");
}

static void draw_link(FILE *out, const struct lab_link *link, bool cut)
{
	if (link->end_count > 2) {
		LAB_ENDS_FOREACH(end, link)
			fprintf(out, "  \"%s\" -- \"%s\";\n", end->node->name, link->name);
		return;
	}
	fprintf(out, "  \"%s\" -- \"%s\" [label=\"%s\"%s];\n", link->ends[0].node->name,
	        link->ends[1].node->name, link->routed ? prefix_text(link->subnet).text : "",
	        cut ? ", style=dashed, color=red" : "");
}

char *lab_drawing_text(const struct lab_topology *topology, const bool cut[])
{
	struct lab_writer writer;
	FILE *out = lab_writer_open(&writer);

	fputs("graph lab {\n"
	      "  rankdir=LR;\n"
	      "  node [fontname=Helvetica, fontsize=11, style=filled];\n"
	      "  edge [fontname=Helvetica, fontsize=9];\n",
	      out);
	for (size_t i = 0; i < topology->node_count; i++)
		draw_node(out, &topology->nodes[i]);
	for (size_t i = 0; i < topology->link_count; i++)
		draw_link(out, &topology->links[i], cut[i]);
	fputs("}\n", out);
	return lab_writer_finish(&writer);
}
