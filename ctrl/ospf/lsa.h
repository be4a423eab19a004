/* LSAs on the wire (RFC 2328 appendix A.4). Section numbers in this folder are that RFC's. */
#pragma once

#include "base/wire.h"

enum lsa_type {
	LSA_ROUTER = 1,
	LSA_NETWORK,
	LSA_SUMMARY,
	LSA_ASBR_SUMMARY,
	LSA_EXTERNAL,
	LSA_OPAQUE_LINK = 9, /* RFC 5250 section 3 */
	LSA_OPAQUE_AREA,
	LSA_OPAQUE_AS,
	LSA_TYPE_COUNT
};

enum {
	LSA_HEADER_BYTES = 20,
	LSA_MAX_BYTES = 65400, /* leaves room in a datagram for the headers and any digest */
	LSA_OPAQUE_ID_BITS = 24,

	/* Appendix B; times in seconds. */
	LSA_REFRESH_TIME = 1800,
	LSA_MIN_INTERVAL = 5,
	LSA_MIN_ARRIVAL = 1,
	LSA_MAX_AGE = 3600,
	LSA_CHECK_AGE = 300,
	LSA_MAX_AGE_DIFFERENCE = 900,
	LSA_INFINITY = 0xffffff,
	LSA_NO_SEQUENCE = INT32_MIN,
	LSA_MAX_SEQUENCE = INT32_MAX,
};

/* Without padding, so that equal keys are equal bytes. */
struct lsa_key {
	uint16_t type;
	uint16_t port; /* of a link-scope LSA, and otherwise 0; not on the wire */
	uint32_t id, router;
};

struct lsa_header {
	struct lsa_key key;
	int32_t sequence;
	uint16_t age, checksum, length;
	uint8_t options;
};

static inline bool lsa_type_is_opaque(unsigned type)
{
	return type >= LSA_OPAQUE_LINK && type <= LSA_OPAQUE_AS;
}

static inline uint32_t lsa_opaque_id(uint32_t id)
{
	return id & ((1u << LSA_OPAQUE_ID_BITS) - 1);
}

/* `port` is where it came in. An age above MaxAge is read as MaxAge. */
struct lsa_header lsa_header_read(struct reader *reader, unsigned port);
void lsa_header_write(struct writer *writer, const struct lsa_header *header);

/* What the header's checksum should be (12.1.7). */
uint16_t lsa_checksum(const struct lsa_header *header, struct reader body);

/* Above zero if `a` is the more recent instance, and zero if they are the same (13.1). */
int lsa_compare(const struct lsa_header *a, const struct lsa_header *b);

/* Whether the body has the form that the type calls for. */
bool lsa_is_well_formed(const struct lsa_header *header, struct reader body);

/* A.4.2: this, and then the links. */
enum { ROUTER_IS_BORDER = 1, ROUTER_IS_BOUNDARY = 2 };

struct router_lsa {
	uint8_t flags;
	uint16_t link_count;
	struct reader links;
};

enum router_link_type { LINK_POINT_TO_POINT = 1, LINK_TRANSIT, LINK_STUB, LINK_VIRTUAL };

struct router_link {
	uint32_t id, data;
	uint8_t type;
	uint16_t metric;
};

struct router_lsa router_lsa_read(struct reader body);
/* Takes the next link; false when there is none. */
bool router_lsa_next(struct router_lsa *lsa, struct router_link *link);
void router_lsa_write(struct writer *writer, uint8_t flags, const struct router_link *links,
                      size_t count);

/* A.4.3 */
struct network_lsa {
	uint32_t mask;
	struct reader routers;
};

struct network_lsa network_lsa_read(struct reader body);
void network_lsa_write(struct writer *writer, uint32_t mask, const uint32_t *routers, size_t count);

/* A.4.4 and A.4.5. A summary has only the first two. */
struct destination_lsa {
	uint32_t mask, metric;
	bool type_2;
	uint32_t forwarding_address, tag;
};

struct destination_lsa destination_lsa_read(enum lsa_type type, struct reader body);
