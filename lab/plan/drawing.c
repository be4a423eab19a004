#include "lab/plan/drawing.h"

#include <sys/param.h>

#include "lab/plan/writer.h"

/* Ranks give each label room of its own, but with more nodes they take minutes to lay out. */
enum { MOST_RANKED_NODES = 100 };

#define CUT_STYLE ", style=dashed, color=red"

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

/* To three digits. */
static struct short_text rounded_rate(uint64_t rate)
{
	static const char *const prefixes[] = {"", "k", "M", "G", "T", "P", "E"};
	double value = (double)rate;
	size_t thousands = 0;

	for (; value >= 999.5; thousands++)
		value /= 1000;
	return short_text("%.3g%s", value, prefixes[thousands]);
}

static const char *load_colour(const struct lab_load *load)
{
	double share = (double)MAX(load->traffic, load->reserved) / (double)MAX(load->bandwidth, 1);

	if (!load->advertised || !load->bandwidth)
		return "#999999";
	return share >= 0.8 ? "#d7301f" : share >= 0.5 ? "#f0a202" : "#2e9e5b";
}

static void print_load(FILE *out, const char *towards, const struct lab_load *load)
{
	fprintf(out, "to %s: %s", towards, rounded_rate(load->traffic).text);
	if (load->advertised)
		fprintf(out, " / %s / %s", rounded_rate(load->reserved).text,
		        load->bandwidth ? rounded_rate(load->bandwidth).text : "-");
	fputs("\\l", out);
}

/* From an end to its peer, or to its segment. Each half has the colour of what leaves from it. */
static void draw_edge(FILE *out, const struct lab_end *end, const struct lab_view *view)
{
	const struct lab_end *ends[] = {end, end->peer ?: end};
	const struct lab_link *link = end->link;
	bool cut = view->cut[end->index];

	fprintf(out, "  \"%s\" -- \"%s\" [label=\"", end->node->name,
	        end->peer ? end->peer->node->name : link->name);
	if (view->source && !cut) {
		for (int side = 0; side < (end->peer ? 2 : 1); side++)
			print_load(out, ends[side]->port, &view->loads[ends[side]->index]);
		fprintf(out, "\", penwidth=3, color=\"%s;0.5:%s\"];\n",
		        load_colour(&view->loads[ends[0]->index]),
		        load_colour(&view->loads[ends[1]->index]));
	} else {
		fprintf(out, "%s\"%s];\n",
		        link->routed && end->peer ? prefix_text(link->subnet).text : "",
		        cut ? CUT_STYLE : "");
	}
}

static void draw_link(FILE *out, const struct lab_link *link, const struct lab_view *view)
{
	if (link->end_count > 2)
		fprintf(out,
		        "  \"%s\" [label=\"%s\\n%s\", shape=hexagon, fillcolor=\"#fff2cc\"];\n",
		        link->name, link->name, link->routed ? prefix_text(link->subnet).text : "");
	LAB_ENDS_FOREACH(end, link)
		if (!end->peer || end < end->peer)
			draw_edge(out, end, view);
}

static struct short_text router_name(const struct lab_topology *topology, uint32_t id)
{
	const struct lab_node *router = lab_router_with_id(topology, id);

	return router ? short_text("%s", router->name) : ipv4_text(id);
}

static void draw_other(FILE *out, const struct lab_topology *topology,
                       const struct lab_other_link *link)
{
	struct short_text to = router_name(topology, link->to);

	fprintf(out, "  \"%s\" -- \"%s\" [label=\"", router_name(topology, link->from).text,
	        to.text);
	print_load(out, to.text, &link->load);
	fprintf(out, "\", dir=forward, style=dotted, penwidth=2, color=\"%s\"];\n",
	        load_colour(&link->load));
}

char *lab_drawing_text(const struct lab_topology *topology, const struct lab_view *view)
{
	struct lab_writer writer;
	FILE *out = lab_writer_open(&writer);

	fprintf(out,
	        "graph lab {\n  %s;\n"
	        "  node [fontname=Helvetica, fontsize=11, style=filled];\n"
	        "  edge [fontname=Helvetica, fontsize=9, len=3];\n",
	        topology->node_count > MOST_RANKED_NODES ? "layout=neato; overlap=false"
	                                                 : "rankdir=LR");
	if (view->source)
		fprintf(out,
		        "  fontname=Helvetica; fontsize=11;\n"
		        "  label=\"\\nThe TE database of %s: traffic / reserved / bandwidth, in "
		        "bit/s.\\n"
		        "Green is under 50%% full, amber under 80%%, and red above. "
		        "Grey has no bandwidth in the database.\";\n",
		        view->source->name);
	for (size_t i = 0; i < topology->node_count; i++)
		draw_node(out, &topology->nodes[i]);
	for (size_t i = 0; i < topology->link_count; i++)
		draw_link(out, &topology->links[i], view);
	for (size_t i = 0; i < view->other_count; i++)
		draw_other(out, topology, &view->others[i]);
	fputs("}\n", out);
	return lab_writer_finish(&writer);
}
