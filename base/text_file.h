/* The one place where files that people write are read and decoded. */
#pragma once

#include <stddef.h>

#include "base/error.h"

enum { TEXT_FILE_MAX_BYTES = 256 << 20 };

/*
 * Returns the bytes as UTF-8 with LF line ends, ending in a newline and a NUL; the caller frees
 * them. Takes UTF-8, UTF-16 and UTF-32, with or without a byte-order mark, and reads any other
 * byte as Latin-1. Returns NULL for what is not text.
 */
char *text_decode(const void *bytes, size_t length, struct error *error);

/* Reads and decodes a file; "-" is standard input. The error does not name the path. */
char *text_file_read(const char *path, struct error *error);

/*
 * Replaces a file in one step, keeping its mode and owner; a failure leaves the old one whole.
 * The old one stays as PATH.bak, as its comments and any unread edits would be lost.
 */
bool text_file_write(const char *path, const char *text, struct error *error);
