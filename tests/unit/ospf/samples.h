/* Seeded contents for round trips. */
#pragma once

#include "ctrl/ospf/packet.h"
#include "tests/support/random.h"
#include "tests/support/testing.h"

enum { ROUNDS = 1000, ROOM = 4096 };

static uint64_t seed;

static inline uint32_t any(void)
{
	return random_word(&seed);
}

/* Up to 30 items of this size. They last until the next call. */
static inline struct reader any_items(size_t size)
{
	static uint8_t bytes[ROOM];
	size_t length = size * random_below(&seed, 31);

	for (size_t i = 0; i < length; i++)
		bytes[i] = any();
	return reader_of(bytes, length);
}

static inline struct lsa_header any_header(size_t body_length)
{
	struct lsa_header header = {{.type = random_below(&seed, 256)}};

	header.key.id = any();
	header.key.router = any();
	header.sequence = (int32_t)any();
	header.age = random_below(&seed, LSA_MAX_AGE + 1);
	header.checksum = any();
	header.length = LSA_HEADER_BYTES + body_length;
	header.options = any();
	return header;
}

static inline struct reader written(struct writer writer)
{
	assert_false(writer.failed);
	return reader_of(writer.start, writer.length);
}

static inline struct reader cut_short(struct reader reader)
{
	return reader_of(reader.at, reader.left - 1);
}

static inline void assert_same_bytes(struct reader a, struct reader b)
{
	assert_int_equal(a.left, b.left);
	assert_memory_equal(a.at, b.at, a.left);
}

static inline void assert_same_header(struct lsa_header a, struct lsa_header b)
{
	assert_memory_equal(&a.key, &b.key, sizeof a.key);
	assert_true(a.sequence == b.sequence && a.age == b.age && a.checksum == b.checksum &&
	            a.length == b.length && a.options == b.options);
}
