#include "cli/cell.h"

#include <math.h>
#include <wchar.h>

#include "base/quantity.h"

/* Durations beyond this many seconds have no exact count of nanoseconds in a double. */
#define LONGEST_DURATION 9e6

static struct short_text number_text(json_t *value, const char *type)
{
	double number = json_number_value(value);

	if (type && number >= 0) {
		if (json_is_integer(value) && strcmp(type, "rate") == 0)
			return rate_text(json_integer_value(value));
		if (json_is_integer(value) && strcmp(type, "size") == 0)
			return size_text(json_integer_value(value));
		if (number < LONGEST_DURATION && strcmp(type, "duration") == 0)
			return duration_text(llround(number * 1e9));
	}
	if (json_is_integer(value))
		return short_text("%" JSON_INTEGER_FORMAT, json_integer_value(value));
	return short_text("%.15g", number);
}

static void append_printable(UT_string *text, const char *string)
{
	size_t start = utstring_len(text);

	utstring_bincpy(text, string, strlen(string));
	text_make_printable(utstring_body(text) + start);
}

void cell_append(UT_string *text, json_t *value, const char *type)
{
	if (json_is_string(value)) {
		append_printable(text, json_string_value(value));
	} else if (json_is_number(value)) {
		struct short_text number = number_text(value, type);
		append_printable(text, number.text);
	} else if (json_is_array(value)) {
		for (size_t i = 0; i < json_array_size(value); i++) {
			append_printable(text, i ? "," : "");
			cell_append(text, json_array_get(value, i), type);
		}
	} else if (value && !json_is_null(value)) {
		cell_append_json(text, value);
	}
}

void cell_append_members(UT_string *text, json_t *object, const char *except)
{
	const char *key;
	json_t *value;

	json_object_foreach(object, key, value) {
		if (strcmp(key, except) == 0)
			continue;
		append_printable(text, utstring_len(text) ? "  " : "");
		append_printable(text, key);
		append_printable(text, " ");
		cell_append(text, value, NULL);
	}
}

static int append_piece(const char *bytes, size_t length, void *context)
{
	UT_string *text = context;

	/* Left alone, it grows by one piece at a time, which is slow for a whole configuration. */
	if (text->n - text->i <= length)
		utstring_reserve(text, text->n + length);
	utstring_bincpy(text, bytes, length);
	return 0;
}

void cell_append_json(UT_string *text, json_t *value)
{
	json_dump_callback(value, append_piece, text,
	                   JSON_ENCODE_ANY | JSON_ENSURE_ASCII | JSON_REAL_PRECISION(15));
}

size_t cell_width(const char *text)
{
	size_t width = 0;

	while (*text) {
		wchar_t character;
		int length = (unsigned char)*text < 0x80 ? 0 : mbtowc(&character, text, MB_CUR_MAX);
		int columns = length > 0 ? wcwidth(character) : 1;
		width += columns < 0 ? 1 : columns;
		text += length > 0 ? length : 1;
	}
	return width;
}
