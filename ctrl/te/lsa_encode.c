#include "ctrl/te/lsa.h"

/* RFC 3630 section 2.3.2. Returns where the value starts, for close_tlv. */
static size_t open_tlv(struct writer *writer, uint16_t type)
{
	write_u16(writer, type);
	write_u16(writer, 0);
	return writer->length;
}

static void close_tlv(struct writer *writer, size_t start)
{
	size_t length = writer->length - start;

	if (writer->failed)
		return;
	rewrite_u16(writer, start - sizeof(uint16_t), length);
	write_bytes(writer, NULL, -length % 4);
}

static void write_word_tlv(struct writer *writer, uint16_t type, uint32_t word)
{
	size_t start = open_tlv(writer, type);

	write_u32(writer, word);
	close_tlv(writer, start);
}

/* RFC 3630 sections 2.5.3 and 2.5.4, where 0.0.0.0 stands for none. */
static void write_addresses(struct writer *writer, const uint32_t addresses[TE_MAX_ADDRESSES])
{
	for (unsigned i = 0; i < TE_MAX_ADDRESSES && (!i || addresses[i]); i++)
		write_u32(writer, addresses[i]);
}

static void write_bandwidths(struct writer *writer, const te_bandwidth bandwidths[TE_PRIORITIES])
{
	for (unsigned priority = 0; priority < TE_PRIORITIES; priority++)
		write_float(writer, bandwidths[priority]);
}

/* RFC 4203 section 1.4, which counts the padding as part of the value. */
static void write_descriptor(struct writer *writer, const struct te_descriptor *descriptor)
{
	size_t start = open_tlv(writer, TE_DESCRIPTOR);

	write_u8(writer, descriptor->switching);
	write_u8(writer, descriptor->encoding);
	write_u16(writer, 0);
	write_bandwidths(writer, descriptor->max_lsp);
	if (te_switching_is_packet(descriptor->switching)) {
		write_float(writer, descriptor->min_lsp);
		write_u16(writer, descriptor->mtu);
		write_bytes(writer, NULL, 2);
	} else if (descriptor->switching == TE_TDM) {
		write_float(writer, descriptor->min_lsp);
		write_u8(writer, descriptor->indication);
		write_bytes(writer, NULL, 3);
	}
	close_tlv(writer, start);
}

/* RFC 3630 section 2.5 */
static void write_attribute(struct writer *writer, unsigned type, const struct te_link *link)
{
	if (type == TE_LINK_TYPE)
		write_u8(writer, link->ends.type);
	else if (type == TE_LINK_ID)
		write_u32(writer, link->ends.link_id);
	else if (type == TE_LOCAL_ADDRESSES)
		write_addresses(writer, link->ends.local_addresses);
	else if (type == TE_REMOTE_ADDRESSES)
		write_addresses(writer, link->ends.remote_addresses);
	else if (type == TE_METRIC)
		write_u32(writer, link->metric);
	else if (type == TE_MAX_BANDWIDTH)
		write_float(writer, link->max_bandwidth);
	else if (type == TE_RESERVABLE)
		write_float(writer, link->reservable);
	else if (type == TE_UNRESERVED)
		write_bandwidths(writer, link->unreserved);
	else
		write_u32(writer, link->colors);
}

/* RFC 4203 sections 1.1 to 1.3 */
static void write_gmpls_attribute(struct writer *writer, unsigned type, const struct te_link *link)
{
	if (type == TE_IDENTIFIERS) {
		write_u32(writer, link->ends.local_identifier);
		write_u32(writer, link->ends.remote_identifier);
	} else if (type == TE_PROTECTION) {
		write_u8(writer, link->protection);
		write_bytes(writer, NULL, 3);
	} else {
		for (uint32_t i = 0; i < link->srlg_count; i++)
			write_u32(writer, link->srlgs[i]);
	}
}

/* RFC 3630 section 2.4.2 */
void te_link_encode(struct writer *writer, const struct te_link *link)
{
	size_t link_start = open_tlv(writer, TE_TLV_LINK);

	for (unsigned type = TE_LINK_TYPE; type <= TE_SRLGS; type++) {
		for (uint32_t i = 0; type == TE_DESCRIPTOR && i < link->descriptor_count; i++)
			write_descriptor(writer, &link->descriptors[i]);
		if (type == TE_DESCRIPTOR || !(link->attributes & TE_HAS(type)))
			continue;
		size_t start = open_tlv(writer, type);
		if (type <= TE_COLORS)
			write_attribute(writer, type, link);
		else
			write_gmpls_attribute(writer, type, link);
		close_tlv(writer, start);
	}
	close_tlv(writer, link_start);
}

/* RFC 3630 section 2.4.1 */
void te_router_address_encode(struct writer *writer, uint32_t address)
{
	write_word_tlv(writer, TE_TLV_ROUTER_ADDRESS, address);
}

/* RFC 4203 section 3 */
void te_link_local_encode(struct writer *writer, uint32_t identifier)
{
	size_t start = open_tlv(writer, TE_TLV_LINK_LOCAL);

	write_word_tlv(writer, TE_LINK_LOCAL_IDENTIFIER, identifier);
	close_tlv(writer, start);
}
