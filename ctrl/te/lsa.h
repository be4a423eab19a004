/* The bodies of TE LSAs: RFC 3630 section 2 and RFC 4203 sections 1 and 3. */
#pragma once

#include "base/error.h"
#include "base/wire.h"
#include "ctrl/te/link.h"

enum {
	TE_OPAQUE_TYPE = 1, /* RFC 3630 section 2.2 */
	TE_MAX_SRLGS = 256,
	TE_MAX_DESCRIPTORS = 16,
	TE_LSA_ROOM = 2048, /* holds any link within those limits */
};

enum te_tlv_type { TE_TLV_ROUTER_ADDRESS = 1, TE_TLV_LINK = 2, TE_TLV_LINK_LOCAL = 4 };
enum { TE_LINK_LOCAL_IDENTIFIER = 1 }; /* within the Link Local TLV */

/* Not to be copied, as the link's lists point into it. */
struct te_lsa {
	uint32_t router_address; /* 0 for none */
	bool has_link;
	struct te_link link; /* as it was sent: see te_link_normalize */
	uint32_t srlgs[TE_MAX_SRLGS];
	struct te_descriptor descriptors[TE_MAX_DESCRIPTORS];
};

/* Skips unknown TLVs, and takes a Router Address and a Link together, as FRR sends them. */
bool te_lsa_decode(struct reader body, struct te_lsa *lsa, struct error *error);

/* The identifier is 0 if the LSA has none. */
bool te_link_local_decode(struct reader body, uint32_t *identifier, struct error *error);

void te_router_address_encode(struct writer *writer, uint32_t address);
void te_link_encode(struct writer *writer, const struct te_link *link);
void te_link_local_encode(struct writer *writer, uint32_t identifier);
