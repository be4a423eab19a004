/* Token buckets and path characteristics: RFC 2210 section 3. */
#include "ctrl/rsvp/objects.h"

enum parameter {
	HOP_COUNT = 4,
	PATH_BANDWIDTH = 6,
	LATENCY = 8,
	PATH_MTU = 10,
	TOKEN_BUCKET = 127,
	GUARANTEE = 130,
};

enum { WORD = 4, BREAK_BIT = 0x80, BUCKET_WORDS = 5, GUARANTEE_WORDS = 2, GENERAL_WORDS = 8 };

/* The message, each service and each parameter have a header of this one form (appendix 1). */
struct block {
	uint8_t number, flags;
	struct reader body;
};

static struct block read_block(struct reader *reader)
{
	struct block block;

	block.number = read_u8(reader);
	block.flags = read_u8(reader);
	block.body = read_part(reader, (size_t)read_u16(reader) * WORD);
	return block;
}

static void write_block(struct writer *writer, uint8_t number, uint8_t flags, size_t words)
{
	write_u8(writer, number);
	write_u8(writer, flags);
	write_u16(writer, words);
}

struct rsvp_traffic rsvp_traffic_read(struct reader *body)
{
	struct block whole = read_block(body);
	struct block service = read_block(&whole.body);
	struct rsvp_traffic traffic = {.service = service.number};

	while (service.body.left) {
		struct block parameter = read_block(&service.body);
		if (parameter.number == TOKEN_BUCKET) {
			traffic.rate = read_float(&parameter.body);
			traffic.bucket = read_float(&parameter.body);
			traffic.peak = read_float(&parameter.body);
			traffic.min_unit = read_u32(&parameter.body);
			traffic.max_packet = read_u32(&parameter.body);
		} else if (parameter.number == GUARANTEE) {
			traffic.guaranteed_rate = read_float(&parameter.body);
			traffic.slack = read_u32(&parameter.body);
		}
		body->failed |= parameter.body.failed;
	}
	body->failed |= service.body.failed || whole.number >> 4 || !service.number;
	return traffic;
}

/* Sections 3.1, 3.2.1 and 3.2.2 */
void rsvp_traffic_write(struct writer *writer, const struct rsvp_traffic *traffic)
{
	bool guaranteed = traffic->service == RSVP_GUARANTEED;
	size_t words = 1 + BUCKET_WORDS + (guaranteed ? 1 + GUARANTEE_WORDS : 0);

	write_block(writer, 0, 0, 1 + words);
	write_block(writer, traffic->service, 0, words);
	write_block(writer, TOKEN_BUCKET, 0, BUCKET_WORDS);
	write_float(writer, traffic->rate);
	write_float(writer, traffic->bucket);
	write_float(writer, traffic->peak);
	write_u32(writer, traffic->min_unit);
	write_u32(writer, traffic->max_packet);
	if (!guaranteed)
		return;
	write_block(writer, GUARANTEE, 0, GUARANTEE_WORDS);
	write_float(writer, traffic->guaranteed_rate);
	write_u32(writer, traffic->slack);
}

/* Section 3.3.2: the general fragment is always present, and always first. */
struct rsvp_adspec rsvp_adspec_read(struct reader *body)
{
	struct block whole = read_block(body);
	struct block general = read_block(&whole.body);
	struct rsvp_adspec adspec = {.broken = general.flags & BREAK_BIT, .services = whole.body};

	while (general.body.left) {
		struct block parameter = read_block(&general.body);
		if (parameter.number == HOP_COUNT)
			adspec.hops = read_u32(&parameter.body);
		else if (parameter.number == PATH_BANDWIDTH)
			adspec.bandwidth = read_float(&parameter.body);
		else if (parameter.number == LATENCY)
			adspec.latency = read_u32(&parameter.body);
		else if (parameter.number == PATH_MTU)
			adspec.mtu = read_u32(&parameter.body);
		body->failed |= parameter.body.failed;
	}
	while (whole.body.left)
		read_block(&whole.body);
	body->failed |= general.body.failed || whole.body.failed || general.number != RSVP_GENERAL;
	return adspec;
}

void rsvp_adspec_write(struct writer *writer, const struct rsvp_adspec *adspec)
{
	write_block(writer, 0, 0, 1 + GENERAL_WORDS + adspec->services.left / WORD);
	write_block(writer, RSVP_GENERAL, adspec->broken ? BREAK_BIT : 0, GENERAL_WORDS);
	write_block(writer, HOP_COUNT, 0, 1);
	write_u32(writer, adspec->hops);
	write_block(writer, PATH_BANDWIDTH, 0, 1);
	write_float(writer, adspec->bandwidth);
	write_block(writer, LATENCY, 0, 1);
	write_u32(writer, adspec->latency);
	write_block(writer, PATH_MTU, 0, 1);
	write_u32(writer, adspec->mtu);
	write_bytes(writer, adspec->services.at, adspec->services.left);
}
