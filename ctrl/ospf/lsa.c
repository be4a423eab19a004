#include "ctrl/ospf/lsa.h"

#include <stdlib.h>
#include <sys/param.h>

enum {
	AGE_BYTES = 2,
	CHECKSUM_AT = 16,
	FLETCHER_MODULUS = 255,
	WORD_BYTES = 4,
	EXTERNAL_METRIC_BYTES = 12
};

struct lsa_header lsa_header_read(struct reader *reader, unsigned port)
{
	struct lsa_header header = {0};
	uint16_t age = read_u16(reader);

	header.age = MIN(age, LSA_MAX_AGE);
	header.options = read_u8(reader);
	header.key.type = read_u8(reader);
	header.key.port = header.key.type == LSA_OPAQUE_LINK ? port : 0;
	header.key.id = read_u32(reader);
	header.key.router = read_u32(reader);
	header.sequence = (int32_t)read_u32(reader);
	header.checksum = read_u16(reader);
	header.length = read_u16(reader);
	return header;
}

void lsa_header_write(struct writer *writer, const struct lsa_header *header)
{
	write_u16(writer, header->age);
	write_u8(writer, header->options);
	write_u8(writer, header->key.type);
	write_u32(writer, header->key.id);
	write_u32(writer, header->key.router);
	write_u32(writer, header->sequence);
	write_u16(writer, header->checksum);
	write_u16(writer, header->length);
}

/* Wide enough for the longest LSA, so that they are reduced only once. */
struct fletcher {
	int64_t sum, weighted_sum;
};

static struct fletcher fletcher_add(struct fletcher sums, struct reader part)
{
	size_t count = part.left;
	const uint8_t *bytes = read_bytes(&part, count);

	for (size_t i = 0; bytes && i < count; i++) {
		sums.sum += bytes[i];
		sums.weighted_sum += sums.sum;
	}
	return sums;
}

/* From 1 to 255, as a check byte is never zero. */
static unsigned check_byte(int64_t value)
{
	value %= FLETCHER_MODULUS;
	return value > 0 ? value : value + FLETCHER_MODULUS;
}

uint16_t lsa_checksum(const struct lsa_header *header, struct reader body)
{
	uint8_t bytes[LSA_HEADER_BYTES];
	struct writer writer = writer_of(bytes, sizeof bytes);
	struct reader covered = reader_of(bytes, sizeof bytes);

	lsa_header_write(&writer, header);
	rewrite_u16(&writer, CHECKSUM_AT, 0);
	read_bytes(&covered, AGE_BYTES);

	/* The two bytes are those that bring both sums to zero. */
	struct fletcher sums = fletcher_add(fletcher_add((struct fletcher){0}, covered), body);
	int64_t after_first = (int64_t)body.left + LSA_HEADER_BYTES - CHECKSUM_AT - 1;
	return check_byte(after_first * sums.sum - sums.weighted_sum) << 8 |
	       check_byte(sums.weighted_sum - (after_first + 1) * sums.sum);
}

int lsa_compare(const struct lsa_header *a, const struct lsa_header *b)
{
	if (a->sequence != b->sequence)
		return a->sequence > b->sequence ? 1 : -1;
	if (a->checksum != b->checksum)
		return a->checksum - b->checksum;
	if ((a->age == LSA_MAX_AGE) != (b->age == LSA_MAX_AGE))
		return a->age - b->age;
	return abs(a->age - b->age) > LSA_MAX_AGE_DIFFERENCE ? b->age - a->age : 0;
}

static bool router_lsa_is_whole(struct reader body)
{
	struct router_lsa lsa = router_lsa_read(body);
	struct router_link link;

	while (router_lsa_next(&lsa, &link))
		continue;
	return !lsa.links.failed && !lsa.links.left;
}

bool lsa_is_well_formed(const struct lsa_header *header, struct reader body)
{
	if (header->sequence == LSA_NO_SEQUENCE || body.left % WORD_BYTES ||
	    header->length > LSA_MAX_BYTES)
		return false;
	switch (header->key.type) {
	case LSA_ROUTER:
		return header->key.id == header->key.router && router_lsa_is_whole(body);
	case LSA_NETWORK:
	case LSA_SUMMARY:
	case LSA_ASBR_SUMMARY:
		return body.left > WORD_BYTES;
	case LSA_EXTERNAL:
		return body.left > WORD_BYTES && body.left % EXTERNAL_METRIC_BYTES == WORD_BYTES;
	default:
		return true;
	}
}

struct router_lsa router_lsa_read(struct reader body)
{
	struct router_lsa lsa = {.flags = read_u8(&body)};

	read_u8(&body);
	lsa.link_count = read_u16(&body);
	lsa.links = body;
	return lsa;
}

bool router_lsa_next(struct router_lsa *lsa, struct router_link *link)
{
	if (!lsa->link_count)
		return false;
	lsa->link_count--;
	link->id = read_u32(&lsa->links);
	link->data = read_u32(&lsa->links);
	link->type = read_u8(&lsa->links);

	size_t other_metrics = read_u8(&lsa->links); /* for types of service (12.3) */
	link->metric = read_u16(&lsa->links);
	read_bytes(&lsa->links, other_metrics * WORD_BYTES);
	return !lsa->links.failed;
}

void router_lsa_write(struct writer *writer, uint8_t flags, const struct router_link *links,
                      size_t count)
{
	write_u8(writer, flags);
	write_u8(writer, 0);
	write_u16(writer, count);
	for (size_t i = 0; i < count; i++) {
		write_u32(writer, links[i].id);
		write_u32(writer, links[i].data);
		write_u8(writer, links[i].type);
		write_u8(writer, 0);
		write_u16(writer, links[i].metric);
	}
}

struct network_lsa network_lsa_read(struct reader body)
{
	uint32_t mask = read_u32(&body);

	return (struct network_lsa){mask, body};
}

void network_lsa_write(struct writer *writer, uint32_t mask, const uint32_t *routers, size_t count)
{
	write_u32(writer, mask);
	for (size_t i = 0; i < count; i++)
		write_u32(writer, routers[i]);
}

struct destination_lsa destination_lsa_read(enum lsa_type type, struct reader body)
{
	struct destination_lsa lsa = {.mask = read_u32(&body)};
	uint32_t metric = read_u32(&body);

	lsa.metric = metric & LSA_INFINITY;
	if (type == LSA_EXTERNAL) {
		lsa.type_2 = metric >> 31;
		lsa.forwarding_address = read_u32(&body);
		lsa.tag = read_u32(&body);
	}
	return lsa;
}
