/*
 * Reading and writing big-endian messages within bounds. Going past the end gives zeros, or writes
 * nothing, and sets `failed` for good, so a decoder checks once when it has finished.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/bytes.h"

struct reader {
	const uint8_t *at;
	size_t left;
	bool failed;
};

static inline struct reader reader_of(const void *bytes, size_t length)
{
	return (struct reader){bytes, length, false};
}

/* The next bytes, or NULL. */
static inline const uint8_t *read_bytes(struct reader *reader, size_t count)
{
	const uint8_t *bytes = reader->at;

	if (reader->failed || count > reader->left) {
		*reader = (struct reader){.failed = true};
		return NULL;
	}
	if (count)
		reader->at += count;
	reader->left -= count;
	return bytes;
}

/* The next bytes as a reader of their own, which has failed if they are not all there. */
static inline struct reader read_part(struct reader *reader, size_t count)
{
	const uint8_t *bytes = read_bytes(reader, count);

	return (struct reader){bytes, reader->failed ? 0 : count, reader->failed};
}

static inline uint8_t read_u8(struct reader *reader)
{
	const uint8_t *bytes = read_bytes(reader, 1);

	return bytes ? *bytes : 0;
}

static inline uint16_t read_u16(struct reader *reader)
{
	const uint8_t *bytes = read_bytes(reader, 2);

	return bytes ? load_be16(bytes) : 0;
}

static inline uint32_t read_u32(struct reader *reader)
{
	const uint8_t *bytes = read_bytes(reader, 4);

	return bytes ? load_be32(bytes) : 0;
}

static inline float read_float(struct reader *reader)
{
	uint32_t bits = read_u32(reader);
	float value;

	memcpy(&value, &bits, sizeof value);
	return value;
}

struct writer {
	uint8_t *start;
	size_t length, room;
	bool failed;
};

static inline struct writer writer_of(void *bytes, size_t room)
{
	return (struct writer){bytes, 0, room, false};
}

/* NULL `bytes` writes zeros. */
static inline void write_bytes(struct writer *writer, const void *bytes, size_t count)
{
	writer->failed |= count > writer->room - writer->length;
	if (writer->failed || !count)
		return;
	if (bytes)
		memcpy(writer->start + writer->length, bytes, count);
	else
		memset(writer->start + writer->length, 0, count);
	writer->length += count;
}

static inline void write_u8(struct writer *writer, uint8_t value)
{
	write_bytes(writer, &value, sizeof value);
}

static inline void write_u16(struct writer *writer, uint16_t value)
{
	write_bytes(writer, &(uint16_t){htobe16(value)}, sizeof value);
}

static inline void write_u32(struct writer *writer, uint32_t value)
{
	write_bytes(writer, &(uint32_t){htobe32(value)}, sizeof value);
}

static inline void write_float(struct writer *writer, float value)
{
	uint32_t bits;

	memcpy(&bits, &value, sizeof bits);
	write_u32(writer, bits);
}

/* Fills in a length or checksum that was written earlier, at `offset`. */
static inline void rewrite_u16(struct writer *writer, size_t offset, uint16_t value)
{
	if (offset + sizeof value <= writer->length)
		store_be16(writer->start + offset, value);
}

/* The Internet checksum: what to store, over bytes whose field is 0; 0 over bytes that are right.
 */
static inline uint16_t internet_checksum(const void *bytes, size_t length)
{
	const uint8_t *at = bytes;
	uint64_t sum = length % 2 ? at[length - 1] << 8 : 0;

	for (size_t i = 0; i + 1 < length; i += 2)
		sum += load_be16(at + i);
	while (sum >> 16)
		sum = (sum >> 16) + (sum & 0xffff);
	return ~sum;
}
