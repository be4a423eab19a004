/* OSPF packets on the wire (appendix A.3). Each `read` is false if the lengths do not add up. */
#pragma once

#include "ctrl/ospf/lsa.h"

#define OSPF_ALL_ROUTERS 0xe0000005u
#define OSPF_ALL_DESIGNATED 0xe0000006u

enum {
	OSPF_VERSION = 2,
	OSPF_HEADER_BYTES = 24,
	OSPF_HELLO_BYTES = 20,
	OSPF_DESCRIPTION_BYTES = 8,
	OSPF_REQUEST_BYTES = 12,
	OSPF_UPDATE_BYTES = 4,
	OSPF_PASSWORD_BYTES = 8,
	OSPF_MAX_PACKET_BYTES = 65515,
};

enum { OSPF_OPTION_EXTERNAL = 0x02, OSPF_OPTION_OPAQUE = 0x40 };

enum ospf_packet_type {
	OSPF_HELLO = 1,
	OSPF_DESCRIPTION,
	OSPF_REQUEST,
	OSPF_UPDATE,
	OSPF_ACKNOWLEDGMENT
};

enum ospf_authentication { OSPF_NO_AUTHENTICATION, OSPF_PASSWORD, OSPF_CRYPTOGRAPHIC };

struct ospf_header {
	uint8_t version, type;
	uint16_t length;
	uint32_t router, area;
	uint16_t checksum, authentication;
	uint8_t password[OSPF_PASSWORD_BYTES]; /* D.2 */
	uint8_t key_id, digest_length;         /* D.3 */
	uint32_t sequence;
};

struct ospf_packet {
	struct ospf_header header;
	struct reader whole; /* as far as the header's length goes */
	struct reader body, trailer;
};

bool ospf_packet_read(struct reader datagram, struct ospf_packet *packet);
void ospf_header_write(struct writer *writer, const struct ospf_header *header);

/* What the header's checksum should be (D.4.1). */
uint16_t ospf_packet_checksum(const struct ospf_header *header, struct reader body);

struct ospf_hello {
	uint32_t mask;
	uint16_t hello_interval;
	uint8_t options, priority;
	uint32_t dead_interval, designated, backup;
	struct reader neighbors; /* router IDs */
};

bool ospf_hello_read(struct reader body, struct ospf_hello *hello);
void ospf_hello_write(struct writer *writer, const struct ospf_hello *hello);

/* Whether a Hello's neighbours, or a network-LSA's routers, include this one. */
bool ospf_routers_include(struct reader routers, uint32_t router);

enum { DESCRIPTION_MASTER = 1, DESCRIPTION_MORE = 2, DESCRIPTION_FIRST = 4, DESCRIPTION_FLAGS = 7 };

struct ospf_description {
	uint16_t mtu;
	uint8_t options, flags;
	uint32_t sequence;
	struct reader headers;
};

bool ospf_description_read(struct reader body, struct ospf_description *description);
void ospf_description_write(struct writer *writer, const struct ospf_description *description);

/* One entry of a Link State Request. A type that no LSA can have is read as 0. */
struct lsa_key ospf_request_read(struct reader *body, unsigned port);
void ospf_request_write(struct writer *writer, const struct lsa_key *key);

struct ospf_update {
	uint32_t count;
	struct reader lsas;
};

bool ospf_update_read(struct reader body, struct ospf_update *update);
/* Takes the next LSA; false when there is none. */
bool ospf_update_next(struct ospf_update *update, unsigned port, struct lsa_header *header,
                      struct reader *body);
