#include <sys/param.h>

#include "base/memory.h"
#include "ctrl/te/lsa.h"

struct tlv {
	unsigned type;
	struct reader value;
};

/* The lengths that a sub-TLV's value may have; none for those that are not known. */
static const struct {
	uint16_t least, most;
} lengths[] = {
	[TE_LINK_TYPE] = {1, 1},
	[TE_LINK_ID] = {4, 4},
	[TE_LOCAL_ADDRESSES] = {0, UINT16_MAX},
	[TE_REMOTE_ADDRESSES] = {0, UINT16_MAX},
	[TE_METRIC] = {4, 4},
	[TE_MAX_BANDWIDTH] = {4, 4},
	[TE_RESERVABLE] = {4, 4},
	[TE_UNRESERVED] = {32, 32},
	[TE_COLORS] = {4, 4},
	[TE_IDENTIFIERS] = {8, 8},
	[TE_PROTECTION] = {4, 4},
	[TE_DESCRIPTOR] = {36, UINT16_MAX},
	[TE_SRLGS] = {0, 4 * TE_MAX_SRLGS},
};

/* RFC 3630 section 2.3.2. The last TLV may go without its padding. */
static bool read_tlv(struct reader *reader, struct tlv *tlv, struct error *error)
{
	size_t left = reader->left;

	tlv->type = read_u16(reader);
	unsigned length = read_u16(reader);
	if (reader->failed)
		return fail(error, "%zu bytes are left over after the last TLV", left);
	tlv->value = read_part(reader, length);
	if (reader->failed)
		return fail(error, "TLV %u has length %u, and only %zu bytes follow", tlv->type,
		            length, left - 4);
	read_bytes(reader, MIN(-length % 4, reader->left));
	return true;
}

static bool read_word(struct tlv *tlv, const char *name, uint32_t *word, struct error *error)
{
	if (tlv->value.left != 4)
		return fail(error, "the %s TLV has length %zu, not 4", name, tlv->value.left);
	*word = read_u32(&tlv->value);
	return true;
}

/* RFC 3630 sections 2.5.3 and 2.5.4, where 0.0.0.0 stands for none. */
static void read_addresses(struct reader *value, uint32_t addresses[TE_MAX_ADDRESSES])
{
	for (unsigned count = 0; value->left && count < TE_MAX_ADDRESSES;) {
		addresses[count] = read_u32(value);
		count += addresses[count] != 0;
	}
}

static void read_bandwidths(struct reader *value, te_bandwidth bandwidths[TE_PRIORITIES])
{
	for (unsigned priority = 0; priority < TE_PRIORITIES; priority++)
		bandwidths[priority] = read_float(value);
}

/* RFC 4203 section 1.4. Specific information that is missing reads as zeros. */
static void read_descriptor(struct reader *value, struct te_link *link)
{
	struct te_descriptor descriptor = {0};

	descriptor.switching = read_u8(value);
	descriptor.encoding = read_u8(value);
	read_u16(value);
	read_bandwidths(value, descriptor.max_lsp);
	if (te_switching_is_packet(descriptor.switching)) {
		descriptor.min_lsp = read_float(value);
		descriptor.mtu = read_u16(value);
	} else if (descriptor.switching == TE_TDM) {
		descriptor.min_lsp = read_float(value);
		descriptor.indication = read_u8(value);
	}
	if (link->descriptor_count < TE_MAX_DESCRIPTORS)
		link->descriptors[link->descriptor_count++] = descriptor;
}

/* RFC 3630 section 2.5 */
static void read_attribute(unsigned type, struct reader *value, struct te_link *link)
{
	if (type == TE_LINK_TYPE)
		link->ends.type = read_u8(value);
	else if (type == TE_LINK_ID)
		link->ends.link_id = read_u32(value);
	else if (type == TE_LOCAL_ADDRESSES)
		read_addresses(value, link->ends.local_addresses);
	else if (type == TE_REMOTE_ADDRESSES)
		read_addresses(value, link->ends.remote_addresses);
	else if (type == TE_METRIC)
		link->metric = read_u32(value);
	else if (type == TE_MAX_BANDWIDTH)
		link->max_bandwidth = read_float(value);
	else if (type == TE_RESERVABLE)
		link->reservable = read_float(value);
	else if (type == TE_UNRESERVED)
		read_bandwidths(value, link->unreserved);
	else
		link->colors = read_u32(value);
}

/* RFC 4203 sections 1.1 to 1.4 */
static void read_gmpls_attribute(unsigned type, struct reader *value, struct te_link *link)
{
	if (type == TE_IDENTIFIERS) {
		link->ends.local_identifier = read_u32(value);
		link->ends.remote_identifier = read_u32(value);
	} else if (type == TE_PROTECTION) {
		link->protection = read_u8(value);
	} else if (type == TE_DESCRIPTOR) {
		read_descriptor(value, link);
	} else {
		while (value->left)
			link->srlgs[link->srlg_count++] = read_u32(value);
	}
}

static bool check_attribute(const struct tlv *tlv, const struct te_link *link, struct error *error)
{
	size_t length = tlv->value.left;
	bool is_of_words = tlv->type != TE_LINK_TYPE && tlv->type != TE_DESCRIPTOR;

	if (length < lengths[tlv->type].least || length > lengths[tlv->type].most ||
	    (is_of_words && length % 4))
		return fail(error, "sub-TLV %u cannot have length %zu", tlv->type, length);
	/* RFC 3630 section 2.4.2, and RFC 4203 sections 1.2 to 1.4 */
	return tlv->type == TE_DESCRIPTOR || !(link->attributes & TE_HAS(tlv->type)) ||
	       fail(error, "sub-TLV %u occurs twice", tlv->type);
}

/* RFC 3630 section 2.4.2 */
static bool read_link(struct reader *value, struct te_link *link, struct error *error)
{
	for (struct tlv tlv; value->left;) {
		if (!read_tlv(value, &tlv, error))
			return false;
		if (tlv.type >= ARRAY_SIZE(lengths) || !lengths[tlv.type].most)
			continue;
		if (!check_attribute(&tlv, link, error))
			return false;
		link->attributes |= TE_HAS(tlv.type);
		if (tlv.type <= TE_COLORS)
			read_attribute(tlv.type, &tlv.value, link);
		else
			read_gmpls_attribute(tlv.type, &tlv.value, link);
	}
	if (!(link->attributes & TE_HAS(TE_LINK_TYPE)))
		return fail(error, "the Link TLV has no Link Type");
	if (!(link->attributes & TE_HAS(TE_LINK_ID)))
		return fail(error, "the Link TLV has no Link ID");
	return link->ends.type == TE_POINT_TO_POINT || link->ends.type == TE_MULTI_ACCESS ||
	       fail(error, "the Link Type is %u, not 1 or 2", link->ends.type);
}

bool te_lsa_decode(struct reader body, struct te_lsa *lsa, struct error *error)
{
	lsa->router_address = 0;
	lsa->has_link = false;
	lsa->link = (struct te_link){.srlgs = lsa->srlgs, .descriptors = lsa->descriptors};
	for (struct tlv tlv; body.left;) {
		if (!read_tlv(&body, &tlv, error))
			return false;
		/* RFC 3630 section 2.4.1 */
		if (tlv.type == TE_TLV_ROUTER_ADDRESS &&
		    !read_word(&tlv, "Router Address", &lsa->router_address, error))
			return false;
		/* Section 2.4.2 allows one link, so any more are passed over. */
		if (tlv.type != TE_TLV_LINK || lsa->has_link)
			continue;
		if (!read_link(&tlv.value, &lsa->link, error))
			return false;
		lsa->has_link = true;
	}
	return true;
}

/* RFC 4203 section 3 */
bool te_link_local_decode(struct reader body, uint32_t *identifier, struct error *error)
{
	*identifier = 0;
	for (struct tlv top, inner; body.left;) {
		if (!read_tlv(&body, &top, error))
			return false;
		while (top.type == TE_TLV_LINK_LOCAL && top.value.left)
			if (!read_tlv(&top.value, &inner, error) ||
			    (inner.type == TE_LINK_LOCAL_IDENTIFIER &&
			     !read_word(&inner, "Link Local Identifier", identifier, error)))
				return false;
	}
	return true;
}
