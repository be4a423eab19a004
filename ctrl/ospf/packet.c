#include "ctrl/ospf/packet.h"

static void read_authentication(struct reader field, struct ospf_header *header)
{
	if (header->authentication != OSPF_CRYPTOGRAPHIC) {
		for (size_t i = 0; i < sizeof header->password; i++)
			header->password[i] = read_u8(&field);
		return;
	}
	read_u16(&field);
	header->key_id = read_u8(&field);
	header->digest_length = read_u8(&field);
	header->sequence = read_u32(&field);
}

bool ospf_packet_read(struct reader datagram, struct ospf_packet *packet)
{
	struct ospf_header *header = &packet->header;
	struct reader fields = datagram;

	*header = (struct ospf_header){.version = read_u8(&fields)};
	header->type = read_u8(&fields);
	header->length = read_u16(&fields);
	header->router = read_u32(&fields);
	header->area = read_u32(&fields);
	header->checksum = read_u16(&fields);
	header->authentication = read_u16(&fields);
	read_authentication(read_part(&fields, OSPF_PASSWORD_BYTES), header);

	packet->whole = packet->body = read_part(&datagram, header->length);
	packet->trailer = datagram;
	read_bytes(&packet->body, OSPF_HEADER_BYTES);
	return !packet->body.failed;
}

void ospf_header_write(struct writer *writer, const struct ospf_header *header)
{
	write_u8(writer, header->version);
	write_u8(writer, header->type);
	write_u16(writer, header->length);
	write_u32(writer, header->router);
	write_u32(writer, header->area);
	write_u16(writer, header->checksum);
	write_u16(writer, header->authentication);
	if (header->authentication != OSPF_CRYPTOGRAPHIC) {
		write_bytes(writer, header->password, sizeof header->password);
		return;
	}
	write_u16(writer, 0);
	write_u8(writer, header->key_id);
	write_u8(writer, header->digest_length);
	write_u32(writer, header->sequence);
}

uint16_t ospf_packet_checksum(const struct ospf_header *header, struct reader body)
{
	uint8_t bytes[OSPF_HEADER_BYTES];
	struct writer writer = writer_of(bytes, sizeof bytes);
	struct ospf_header blank = *header;

	blank.checksum = 0;
	ospf_header_write(&writer, &blank);
	/* The body's sum stands in for the authentication field, which is left out. */
	writer.length -= OSPF_PASSWORD_BYTES;
	write_u16(&writer, ~internet_checksum(body.at, body.left));
	return internet_checksum(bytes, writer.length);
}

bool ospf_hello_read(struct reader body, struct ospf_hello *hello)
{
	hello->mask = read_u32(&body);
	hello->hello_interval = read_u16(&body);
	hello->options = read_u8(&body);
	hello->priority = read_u8(&body);
	hello->dead_interval = read_u32(&body);
	hello->designated = read_u32(&body);
	hello->backup = read_u32(&body);
	hello->neighbors = body;
	return !body.failed && body.left % sizeof(uint32_t) == 0;
}

void ospf_hello_write(struct writer *writer, const struct ospf_hello *hello)
{
	write_u32(writer, hello->mask);
	write_u16(writer, hello->hello_interval);
	write_u8(writer, hello->options);
	write_u8(writer, hello->priority);
	write_u32(writer, hello->dead_interval);
	write_u32(writer, hello->designated);
	write_u32(writer, hello->backup);
	write_bytes(writer, hello->neighbors.at, hello->neighbors.left);
}

bool ospf_routers_include(struct reader routers, uint32_t router)
{
	while (routers.left)
		if (read_u32(&routers) == router)
			return true;
	return false;
}

bool ospf_description_read(struct reader body, struct ospf_description *description)
{
	description->mtu = read_u16(&body);
	description->options = read_u8(&body);
	description->flags = read_u8(&body) & DESCRIPTION_FLAGS;
	description->sequence = read_u32(&body);
	description->headers = body;
	return !body.failed && body.left % LSA_HEADER_BYTES == 0;
}

void ospf_description_write(struct writer *writer, const struct ospf_description *description)
{
	write_u16(writer, description->mtu);
	write_u8(writer, description->options);
	write_u8(writer, description->flags);
	write_u32(writer, description->sequence);
	write_bytes(writer, description->headers.at, description->headers.left);
}

struct lsa_key ospf_request_read(struct reader *body, unsigned port)
{
	uint32_t type = read_u32(body);
	struct lsa_key key = {type <= UINT8_MAX ? type : 0, type == LSA_OPAQUE_LINK ? port : 0};

	key.id = read_u32(body);
	key.router = read_u32(body);
	return key;
}

void ospf_request_write(struct writer *writer, const struct lsa_key *key)
{
	write_u32(writer, key->type);
	write_u32(writer, key->id);
	write_u32(writer, key->router);
}

bool ospf_update_read(struct reader body, struct ospf_update *update)
{
	struct lsa_header header;

	update->count = read_u32(&body);
	update->lsas = body;

	struct ospf_update trial = *update;
	while (ospf_update_next(&trial, 0, &header, &body))
		continue;
	return !trial.lsas.failed && !trial.lsas.left;
}

bool ospf_update_next(struct ospf_update *update, unsigned port, struct lsa_header *header,
                      struct reader *body)
{
	if (!update->count)
		return false;
	update->count--;
	*header = lsa_header_read(&update->lsas, port);
	update->lsas.failed |= header->length < LSA_HEADER_BYTES;
	*body = read_part(&update->lsas, header->length - LSA_HEADER_BYTES);
	return !body->failed;
}
