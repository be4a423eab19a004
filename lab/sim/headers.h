/* The IPv4 and UDP headers that Linux would have written. */
#pragma once

#include <netinet/in.h>

#include "base/wire.h"

enum { SIM_IPV4_HEADER = 20, SIM_ROUTER_ALERT = 4, SIM_UDP_HEADER = 8 };

struct sim_headers {
	uint32_t source, destination;
	uint8_t protocol, type_of_service, ttl;
	uint16_t source_port, destination_port; /* for UDP */
	bool router_alert;
};

static inline size_t sim_headers_size(uint8_t protocol, bool router_alert)
{
	return SIM_IPV4_HEADER + router_alert * SIM_ROUTER_ALERT +
	       (protocol == IPPROTO_UDP ? SIM_UDP_HEADER : 0);
}

/* The writer must have room for them. */
static inline void sim_write_headers(struct writer *writer, const struct sim_headers *headers,
                                     size_t payload_length)
{
	enum { VERSION_AND_LENGTH = 0x45, CHECKSUM_AT = 10, ROUTER_ALERT_TYPE = 148 };
	size_t start = writer->length;

	write_u8(writer, VERSION_AND_LENGTH + headers->router_alert);
	write_u8(writer, headers->type_of_service);
	write_u16(writer,
	          sim_headers_size(headers->protocol, headers->router_alert) + payload_length);
	write_u32(writer, 0); /* not a fragment */
	write_u8(writer, headers->ttl);
	write_u8(writer, headers->protocol);
	write_u16(writer, 0);
	write_u32(writer, headers->source);
	write_u32(writer, headers->destination);
	if (headers->router_alert) /* RFC 2113 section 2.1 */
		write_u32(writer, (uint32_t)ROUTER_ALERT_TYPE << 24 | SIM_ROUTER_ALERT << 16);
	rewrite_u16(writer, start + CHECKSUM_AT,
	            internet_checksum(writer->start + start, writer->length - start));
	if (headers->protocol != IPPROTO_UDP)
		return;
	write_u16(writer, headers->source_port);
	write_u16(writer, headers->destination_port);
	write_u16(writer, SIM_UDP_HEADER + payload_length);
	write_u16(writer, 0); /* no checksum */
}
