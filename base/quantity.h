/* Numbers, rates, sizes and times as people type them. Nothing here ever wraps or rounds. */
#pragma once

#include <stdint.h>

#include "base/error.h"
#include "base/text.h"

#define RATE_MAX 10000000000000ull /* 10 Tbit/s */

/* Decimal, or hexadecimal after "0x". */
bool number_parse(const char *text, uint64_t min, uint64_t max, uint64_t *number,
                  struct error *error);

/* Bits a second: "40M", "2.5G", "40 Mbit/s", "40mbps" or a number. */
bool rate_parse(const char *text, uint64_t *rate, struct error *error);

/* Bytes: "64k", "1.5 MB", "2GiB" or a number. Every multiple is a power of 1024. */
bool size_parse(const char *text, uint64_t *size, struct error *error);

/* Nanoseconds, from "10ms", "250 us", "1.5s", "2min" or a number of seconds. */
bool duration_parse(const char *text, uint64_t *nanoseconds, struct error *error);

/* Short forms that the parsers read back exactly. */
struct short_text rate_text(uint64_t rate);
struct short_text size_text(uint64_t size);
struct short_text duration_text(uint64_t nanoseconds);
