/* Every reason for which a frame is dropped. docs/forwarding.md explains them. */
#pragma once

#define DROP_REASONS(X) \
	X(TRUNCATED, "truncated") \
	X(OVERSIZED, "oversized") \
	X(NOT_FOR_US, "not-for-us") \
	X(UNKNOWN_ETHERTYPE, "unknown-ethertype") \
	X(UNKNOWN_VLAN, "unknown-vlan") \
	X(BAD_LABEL_STACK, "bad-label-stack") \
	X(UNKNOWN_LABEL, "unknown-label") \
	X(RESERVED_LABEL, "reserved-label") \
	X(UNKNOWN_PAYLOAD, "unknown-payload") \
	X(BAD_IP_HEADER, "bad-ip-header") \
	X(MARTIAN_ADDRESS, "martian-address") \
	X(NO_ROUTE, "no-route") \
	X(TTL_EXPIRED, "ttl-expired") \
	X(TOO_BIG, "too-big") \
	X(NO_NEIGHBOR, "no-neighbor") \
	X(PORT_DOWN, "port-down") \
	X(OUTSIDE_SWITCHLET, "outside-switchlet") \
	X(NO_FILTER, "no-filter") \
	X(FILTER_TIME, "filter-time") \
	X(FOREIGN_PATH, "foreign-path") \
	X(SHAPER_FULL, "shaper-full") \
	X(SWITCHLET_RATE, "switchlet-rate") \
	X(ENTRY_RATE, "entry-rate") \
	X(HOST_RATE, "host-rate") \
	X(HOST_QUEUE_FULL, "host-queue-full") \
	X(ICMP_RATE, "icmp-rate") \
	X(NO_BUFFER, "no-buffer") \
	X(TX_QUEUE_FULL, "tx-queue-full") \
	X(RX_MISSED, "rx-missed")

#define DROP_CONSTANT(constant, name) DROP_##constant,
enum drop_reason { DROP_REASONS(DROP_CONSTANT) DROP_REASON_COUNT };

static inline const char *drop_reason_name(enum drop_reason reason)
{
#define DROP_NAME(constant, name) name,
	static const char *const names[] = {DROP_REASONS(DROP_NAME)};

	return names[reason];
}
