/* Reads OSPF packets in hexadecimal, one a line, and prints each one's fields by tshark's names. */
#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/text.h"
#include "ctrl/ospf/authentication.h"

static json_t *fields;

static void put(const char *name, uint32_t value)
{
	if (!json_object_get(fields, name))
		json_object_set_new(fields, name, json_array());
	json_array_append_new(json_object_get(fields, name), json_integer(value));
}

static void put_header(struct lsa_header header)
{
	put("lsa", header.key.type);
	put("lsa.age", header.age);
	put("v2.options", header.options);
	put("advrouter", header.key.router);
	put("lsa.seqnum", header.sequence);
	put("lsa.chksum", header.checksum);
	put("lsa.length", header.length);
	if (!lsa_type_is_opaque(header.key.type)) {
		put("lsa.id", header.key.id);
		return;
	}
	uint8_t opaque_type = header.key.id >> LSA_OPAQUE_ID_BITS;
	put("lsid_opaque_type", opaque_type);
	put(opaque_type == 1 ? "lsid_te_lsa.instance" : "lsid.opaque_id",
	    lsa_opaque_id(header.key.id));
}

static void put_headers(struct reader headers)
{
	while (headers.left)
		put_header(lsa_header_read(&headers, 0));
}

static void put_router(struct router_lsa lsa)
{
	struct router_link link;

	put("v2.router.lsa.flags", lsa.flags);
	put("lsa.number_of_links", lsa.link_count);
	while (router_lsa_next(&lsa, &link)) {
		put("lsa.router.linkid", link.id);
		put("lsa.router.linkdata", link.data);
		put("lsa.router.linktype", link.type);
		put("lsa.router.metric0", link.metric);
	}
}

static void put_contents(enum lsa_type type, struct reader body)
{
	if (type == LSA_ROUTER) {
		put_router(router_lsa_read(body));
	} else if (type == LSA_NETWORK) {
		struct network_lsa lsa = network_lsa_read(body);
		put("lsa.network.netmask", lsa.mask);
		while (lsa.routers.left)
			put("lsa.network.attchrtr", read_u32(&lsa.routers));
	} else if (type == LSA_EXTERNAL) {
		struct destination_lsa lsa = destination_lsa_read(type, body);
		put("lsa.asext.netmask", lsa.mask);
		put("lsa.asext.type", lsa.type_2);
		put("metric", lsa.metric);
		put("lsa.asext.fwdaddr", lsa.forwarding_address);
		put("lsa.asext.extrttag", lsa.tag);
	}
}

static bool put_hello(struct reader body)
{
	struct ospf_hello hello;
	bool whole = ospf_hello_read(body, &hello);

	put("hello.network_mask", hello.mask);
	put("hello.hello_interval", hello.hello_interval);
	put("v2.options", hello.options);
	put("hello.router_priority", hello.priority);
	put("hello.router_dead_interval", hello.dead_interval);
	put("hello.designated_router", hello.designated);
	put("hello.backup_designated_router", hello.backup);
	while (hello.neighbors.left)
		put("hello.active_neighbor", read_u32(&hello.neighbors));
	return whole;
}

static bool put_description(struct reader body)
{
	struct ospf_description description;
	bool whole = ospf_description_read(body, &description);

	put("db.interface_mtu", description.mtu);
	put("v2.options", description.options);
	put("dbd", description.flags);
	put("db.dd_sequence", description.sequence);
	put_headers(description.headers);
	return whole;
}

static bool put_requests(struct reader body)
{
	while (body.left) {
		struct lsa_key key = ospf_request_read(&body, 0);
		put("lsa", key.type);
		put("link_state_id", key.id);
		put("advrouter", key.router);
	}
	return !body.failed;
}

static bool put_update(struct reader body)
{
	struct ospf_update update;
	struct lsa_header header;
	bool whole = ospf_update_read(body, &update);

	put("ls.number_of_lsas", update.count);
	while (ospf_update_next(&update, 0, &header, &body)) {
		put_header(header);
		put_contents(header.key.type, body);
		if (lsa_checksum(&header, body) != header.checksum)
			put("bad-lsa-checksum", header.checksum);
		if (!lsa_is_well_formed(&header, body))
			put("bad-lsa", header.sequence);
	}
	return whole;
}

static bool put_acknowledgments(struct reader body)
{
	put_headers(body);
	return body.left % LSA_HEADER_BYTES == 0;
}

static bool put_packet(struct reader datagram)
{
	static bool (*const bodies[])(struct reader) = {
		NULL, put_hello, put_description, put_requests, put_update, put_acknowledgments};
	struct ospf_packet packet;
	struct error error;
	const struct ospf_header *header = &packet.header;

	if (!ospf_packet_read(datagram, &packet) || !header->type ||
	    header->type > OSPF_ACKNOWLEDGMENT)
		return false;
	put("version", header->version);
	put("msg", header->type);
	put("packet_length", header->length);
	put("srcrouter", header->router);
	put("area_id", header->area);
	put("checksum", header->checksum);
	put("auth.type", header->authentication);
	if (ospf_packet_verify(&packet, &(struct ospf_keys){0}, &error))
		put("bad-checksum", header->checksum);
	return bodies[header->type](packet.body);
}

int main(void)
{
	static char line[2 * UINT16_MAX + 2];
	static uint8_t bytes[UINT16_MAX];
	size_t length;

	while (fgets(line, sizeof line, stdin)) {
		line[strcspn(line, "\n")] = 0;
		fields = json_object();
		if (!hex_parse(line, bytes, sizeof bytes, &length) ||
		    !put_packet(reader_of(bytes, length)))
			return EXIT_FAILURE;
		json_dumpf(fields, stdout, 0);
		json_decref(fields);
		putchar('\n');
	}
	return EXIT_SUCCESS;
}
