#include "lab/wiring.h"

#include <errno.h>
#include <net/if.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/param.h>
#include <unistd.h>

#include "base/memory.h"
#include "lab/namespace.h"
#include "lab/plan/writer.h"
#include "lab/program.h"

/* Lets a port's MTU be raised later, yet is below the 3.5 kB at which a veth refuses XDP. */
enum { WIRE_MTU = 3000, VLAN_ROOM = 8 };

struct short_text lab_wire_name(const struct lab_end *end)
{
	if (!end->peer)
		return short_text("link%u-%td", end->link->number, end - end->link->ends + 1);
	return short_text("link%u%c", end->link->number, end == end->link->ends ? 'a' : 'b');
}

static bool run_in(const struct lab *lab, const char *name, const char *const words[],
                   const char *input, struct error *error)
{
	struct lab_path path = lab_namespace_path(lab, name);

	if (lab_program_run((struct lab_program){words, path.text, input}, error))
		return true;
	error_prefix(error, "%s in %s: ", words[0], name);
	return false;
}

/* Finishes the writer, and gives its lines to ip or tc. */
static bool run_batch(const struct lab *lab, const char *name, const char *tool,
                      struct lab_writer *writer, struct error *error)
{
	char *batch = lab_writer_finish(writer);
	bool done = run_in(lab, name, LAB_WORDS(tool, "-batch", "-"), batch, error);

	free(batch);
	return done;
}

/* Offloads would hand lsrd frames with no checksum, of 64 kB, or with their tags in metadata. */
static bool disable_offloads(const struct lab *lab, const char *name, const char *device,
                             struct error *error)
{
	return run_in(lab, name,
	              LAB_WORDS("ethtool", "-K", device, "tx", "off", "tso", "off", "gro", "off",
	                        "rxvlan", "off", "txvlan", "off", "rx-vlan-stag-hw-parse", "off",
	                        "tx-vlan-stag-hw-insert", "off"),
	              NULL, error);
}

static void write_pair(FILE *out, const struct lab *lab, const struct lab_end *end)
{
	static const char one_queue[] = "numtxqueues 1 numrxqueues 1";
	uint32_t largest = MAX(end->link->mtu, end->link->mpls_mtu);

	fprintf(out, "link add name %s up mtu %u %s type veth ", lab_wire_name(end).text,
	        MAX(largest + VLAN_ROOM, WIRE_MTU), one_queue);
	fprintf(out, "peer name %s netns %s address %s mtu %u %s\n", end->device,
	        lab_namespace_path(lab, end->node->name).text, mac_text(end->mac).text,
	        end->node->is_router ? largest : end->link->mtu, one_queue);
}

/* Unlike a bridge, a redirect learns nothing and lets every frame through. */
static void write_splice(FILE *out, const struct lab_end *end)
{
	struct short_text wire = lab_wire_name(end);

	fprintf(out, "qdisc add dev %s ingress\n", wire.text);
	fprintf(out,
	        "filter add dev %s parent ffff: protocol all u32 match u32 0 0 "
	        "action mirred egress redirect dev %s\n",
	        wire.text, lab_wire_name(end->peer).text);
}

/* Without snooping it floods OSPF's groups whether or not it has heard anyone join them. */
static void write_bridge(FILE *out, const struct lab_link *link)
{
	fprintf(out, "link add name link%u up type bridge mcast_snooping 0\n", link->number);
	LAB_ENDS_FOREACH(end, link)
		fprintf(out, "link set dev %s master link%u\n", lab_wire_name(end).text,
		        link->number);
}

static bool create_links(const struct lab *lab, struct error *error)
{
	const struct lab_topology *topology = lab->topology;
	struct lab_writer writer;
	FILE *out = lab_writer_open(&writer);

	for (size_t i = 0; i < topology->link_count; i++) {
		LAB_ENDS_FOREACH(end, &topology->links[i])
			write_pair(out, lab, end);
		if (topology->links[i].end_count > 2)
			write_bridge(out, &topology->links[i]);
	}
	if (!run_batch(lab, LAB_WIRES, "ip", &writer, error))
		return false;
	out = lab_writer_open(&writer);
	for (size_t i = 0; i < topology->link_count; i++)
		LAB_ENDS_FOREACH(end, &topology->links[i])
			if (end->peer)
				write_splice(out, end);
	return run_batch(lab, LAB_WIRES, "tc", &writer, error);
}

static void write_host(FILE *out, const struct lab_topology *topology, const struct lab_node *host)
{
	const struct lab_end *end;

	STAILQ_FOREACH(end, &host->ends, next)
		if (end->link->routed)
			fprintf(out, "address add %s dev %s\n", prefix_text(end->address).text,
			        end->device);
	end = lab_first_routed_end(host);
	for (size_t i = 0; i < topology->alias_count; i++)
		if (topology->aliases[i].host == host)
			fprintf(out, "address add %s/%u dev %s\n",
			        ipv4_text(topology->aliases[i].address).text, end->address.length,
			        end->device);
	end = lab_gateway_end(host);
	if (end)
		fprintf(out, "route add default via %s\n", ipv4_text(end->address.address).text);
}

static bool configure_node(const struct lab *lab, const struct lab_node *node, struct error *error)
{
	const struct lab_end *end;
	struct lab_writer writer;

	STAILQ_FOREACH(end, &node->ends, next)
		if (!disable_offloads(lab, node->name, end->device, error) ||
		    !disable_offloads(lab, LAB_WIRES, lab_wire_name(end).text, error))
			return false;
	FILE *out = lab_writer_open(&writer);
	fputs("link set dev lo up\n", out);
	STAILQ_FOREACH(end, &node->ends, next)
		fprintf(out, "link set dev %s up\n", end->device);
	if (!node->is_router)
		write_host(out, lab->topology, node);
	return run_batch(lab, node->name, "ip", &writer, error);
}

bool lab_wire_up(const struct lab *lab, struct error *error)
{
	const struct lab_topology *topology = lab->topology;
	bool done = lab_namespace_create(lab, LAB_WIRES, error);

	for (size_t i = 0; done && i < topology->node_count; i++)
		done = lab_namespace_create(lab, topology->nodes[i].name, error);
	done = done && create_links(lab, error);
	for (size_t i = 0; done && i < topology->node_count; i++)
		done = configure_node(lab, &topology->nodes[i], error);
	return done;
}

bool lab_wire_set_cut(const struct lab *lab, const struct lab_end *end, bool cut,
                      struct error *error)
{
	struct lab_writer writer;
	FILE *out = lab_writer_open(&writer);

	LAB_ENDS_FOREACH(each, end->link)
		if (lab_cut_together(end, each))
			fprintf(out, "link set dev %s %s\n", lab_wire_name(each).text,
			        cut ? "down" : "up");
	return run_batch(lab, LAB_WIRES, "ip", &writer, error);
}

static bool is_cut(int control, const struct lab_end *end)
{
	struct ifreq request = {0};

	snprintf(request.ifr_name, sizeof request.ifr_name, "%s", lab_wire_name(end).text);
	return ioctl(control, SIOCGIFFLAGS, &request) != 0 || !(request.ifr_flags & IFF_UP);
}

bool *lab_wire_find_cuts(const struct lab *lab, struct error *error)
{
	const struct lab_topology *topology = lab->topology;

	if (!lab_namespace_join(lab_namespace_path(lab, LAB_WIRES).text, error))
		return NULL;
	int control = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	if (control < 0) {
		error_set(error, "cannot read the links' state: %s", strerror(errno));
		return NULL;
	}
	bool *cut = memory_zeroed((topology->end_count + 1) * sizeof *cut);
	for (size_t i = 0; i < topology->link_count; i++)
		LAB_ENDS_FOREACH(end, &topology->links[i])
			cut[end->index] = is_cut(control, end);
	close(control);
	return cut;
}
