#include "base/text.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct short_text short_text(const char *format, ...)
{
	struct short_text result;
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(result.text, sizeof result.text, format, arguments);
	va_end(arguments);
	return result;
}

size_t text_character_length(const char *text, size_t available)
{
	static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
	const uint8_t *bytes = (const uint8_t *)text;

	if (bytes[0] < 0x80)
		return 1;
	size_t length = bytes[0] >= 0xf0 ? 4 : bytes[0] >= 0xe0 ? 3 : 2;
	if (bytes[0] < 0xc0 || bytes[0] > 0xf4 || length > available)
		return 0;
	uint32_t code = bytes[0] & (0x7fu >> length);
	for (size_t i = 1; i < length; i++) {
		if ((bytes[i] & 0xc0) != 0x80)
			return 0;
		code = code << 6 | (bytes[i] & 0x3f);
	}
	bool surrogate = code >= 0xd800 && code <= 0xdfff;
	return code < smallest[length] || code > 0x10ffff || surrogate ? 0 : length;
}

bool text_is_utf8(const char *text, size_t length)
{
	for (size_t at = 0, step; at < length; at += step) {
		step = text_character_length(text + at, length - at);
		if (!step)
			return false;
	}
	return true;
}

static size_t printable_span(const char *text, size_t length)
{
	size_t at = 0;

	while (at < length) {
		const uint8_t *bytes = (const uint8_t *)text + at;
		size_t step = text_character_length(text + at, length - at);
		if (!step || bytes[0] < 0x20 || bytes[0] == 0x7f ||
		    (bytes[0] == 0xc2 && bytes[1] < 0xa0))
			break;
		at += step;
	}
	return at;
}

bool text_is_printable(const char *text)
{
	size_t length = strlen(text);

	return printable_span(text, length) == length;
}

void text_make_printable(char *text)
{
	size_t length = strlen(text);

	for (size_t at = 0; (at += printable_span(text + at, length - at)) < length;)
		text[at] = '?';
}

bool hex_parse(const char *text, void *bytes, size_t room, size_t *count)
{
	size_t length = strlen(text);

	*count = length / 2;
	if (length % 2 || *count > room || strspn(text, "0123456789abcdefABCDEF") != length)
		return false;
	for (size_t i = 0; i < *count; i++)
		((uint8_t *)bytes)[i] =
			strtoul((char[]){text[2 * i], text[2 * i + 1], 0}, NULL, 16);
	return true;
}
