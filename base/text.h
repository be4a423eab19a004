/* Small strings returned by value, and checks on UTF-8. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Lives to the end of the full expression, so `printf("%s", rate_text(rate).text)` is safe. */
struct short_text {
	char text[64];
};

struct short_text short_text(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* The length of the UTF-8 character that starts `text`, or 0 if it is malformed. */
size_t text_character_length(const char *text, size_t available);

bool text_is_utf8(const char *text, size_t length);

/* True for UTF-8 without control characters, which is safe in a terminal and a log. */
bool text_is_printable(const char *text);

/* Replaces each byte that `text_is_printable` objects to with '?'. */
void text_make_printable(char *text);

/* Reads pairs of hexadecimal digits. False for anything else, or for more than `room` bytes. */
bool hex_parse(const char *text, void *bytes, size_t room, size_t *count);
