/* memif 2.0, as VPP and DPDK speak it: messages on a Unix socket, and rings in shared memory. */
#pragma once

#include <stdatomic.h>
#include <stdint.h>

enum { MEMIF_VERSION = 0x0200, MEMIF_COOKIE = 0x3e31f20, MEMIF_NAME_BYTES = 32 };

enum memif_message_type {
	MEMIF_ACK = 1,
	MEMIF_HELLO,
	MEMIF_INIT,
	MEMIF_ADD_REGION,
	MEMIF_ADD_RING,
	MEMIF_CONNECT,
	MEMIF_CONNECTED,
	MEMIF_DISCONNECT,
};

#pragma pack(push, 1)
struct memif_message {
	uint16_t type;
	union {
		char room[126];
		struct {
			char name[MEMIF_NAME_BYTES];
			uint16_t oldest_version, newest_version, last_region;
			uint16_t last_ring_to_client, last_ring_to_server;
			uint8_t log2_most_slots;
		} hello;
		struct {
			uint16_t version;
			uint32_t id;
			uint8_t mode; /* 0 for Ethernet */
			char secret[24], name[MEMIF_NAME_BYTES];
		} init;
		struct {
			uint16_t index;
			uint64_t bytes;
		} region;
		struct {
			uint16_t to_server, index, region;
			uint32_t offset;
			uint8_t log2_slots;
			uint16_t private_bytes;
		} ring;
		struct {
			uint32_t code;
			char reason[96];
		} disconnect;
	};
};
#pragma pack(pop)

enum { MEMIF_CONTINUED = 1 }; /* the frame goes on in the next slot */

struct memif_slot {
	uint16_t flags, region;
	uint32_t length, offset, metadata;
};

enum { MEMIF_POLLED = 1 }; /* the receiver wants no interrupts */

/* The client always moves `head`, past frames or past empty buffers, and the server `tail`. */
struct memif_ring {
	_Alignas(64) uint32_t cookie;
	_Atomic uint16_t flags, head;
	_Alignas(64) _Atomic uint16_t tail;
	_Alignas(64) struct memif_slot slots[];
};
