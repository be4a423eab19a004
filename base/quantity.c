#include "base/quantity.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

struct unit {
	const char *name;
	uint64_t scale;
};

/* Largest first, so that formatting takes the first that fits. */
static const struct unit rate_units[] = {{"T", 1000000000000}, {"G", 1000000000}, {"M", 1000000},
                                         {"k", 1000},          {"", 1},           {0}};
static const struct unit size_units[] = {
	{"G", 1 << 30}, {"M", 1 << 20}, {"k", 1 << 10}, {"", 1}, {0}};
static const struct unit time_units[] = {
	{"s", 1000000000}, {"ms", 1000000},      {"us", 1000},         {"ns", 1},
	{"", 1000000000},  {"min", 60000000000}, {"h", 3600000000000}, {0}};

static const char *const rate_endings[] = {"",       "bit", "bits", "bit/s",
                                           "bits/s", "bps", "b/s",  NULL};
static const char *const size_endings[] = {"", "b", "ib", "byte", "bytes", NULL};
static const char *const no_ending[] = {"", NULL};

bool number_parse(const char *text, uint64_t min, uint64_t max, uint64_t *number,
                  struct error *error)
{
	bool hexadecimal = strncasecmp(text, "0x", 2) == 0;
	char *end;

	errno = 0;
	*number = strtoull(text, &end, hexadecimal ? 16 : 10);
	if (!isdigit((unsigned char)text[text[0] == '-']) || *end)
		return fail(error,
		            "'%.40s' is not a whole number; give one from %" PRIu64 " to %" PRIu64,
		            text, min, max);
	if (errno || text[0] == '-' || *number < min || *number > max)
		return fail(error,
		            "%.40s is out of range; give a number from %" PRIu64 " to %" PRIu64,
		            text, min, max);
	return true;
}

static uint64_t unit_scale(const char *text, const struct unit *units, const char *const *endings)
{
	for (; units->name; units++) {
		size_t length = strlen(units->name);
		if (strncasecmp(text, units->name, length) != 0)
			continue;
		for (const char *const *ending = endings; *ending; ending++)
			if (strcasecmp(text + length, *ending) == 0)
				return units->scale;
	}
	return 0;
}

/* Exact decimal arithmetic: false unless digits times unit is a whole number that fits. */
static bool scaled(const char *text, const struct unit *units, const char *const *endings,
                   uint64_t *result)
{
	unsigned __int128 digits = 0, divisor = 1;
	unsigned count = 0;
	bool fraction = false;

	if (strncasecmp(text, "0x", 2) == 0 && unit_scale("", units, endings) == 1)
		return number_parse(text, 0, UINT64_MAX, result, &(struct error){0});
	for (; isdigit((unsigned char)*text) || (*text == '.' && !fraction); text++) {
		if (*text == '.') {
			fraction = true;
			continue;
		}
		if (++count > 22)
			return false;
		digits = digits * 10 + (*text - '0');
		divisor *= fraction ? 10 : 1;
	}
	if (tolower((unsigned char)*text) == 'e' && count <= 8) { /* as in 2.5e9 */
		char *end;
		unsigned long exponent = strtoul(text + 1, &end, 10);
		if (!isdigit((unsigned char)text[1 + (text[1] == '+')]) || exponent > 14)
			return false;
		for (text = end; exponent; exponent--)
			digits *= 10;
	}
	uint64_t scale = unit_scale(text + strspn(text, " "), units, endings);
	digits *= scale;
	*result = (uint64_t)(digits / divisor);
	return count && scale && digits % divisor == 0 && digits / divisor <= UINT64_MAX;
}

bool rate_parse(const char *text, uint64_t *rate, struct error *error)
{
	/* "MB/s" and "MBps" mean bytes to most people, so they are not guessed at. */
	if (strstr(text, "B/s") || strstr(text, "Bps"))
		return fail(error, "'%.40s' looks like bytes a second; give bits, such as 40M",
		            text);
	if (!scaled(text, rate_units, rate_endings, rate))
		return fail(error,
		            "'%.40s' is not a rate; give whole bits a second, such as 40M, "
		            "2.5G or 64000",
		            text);
	if (*rate > RATE_MAX)
		return fail(error, "%.40s is above the highest rate, %s", text,
		            rate_text(RATE_MAX).text);
	return true;
}

bool size_parse(const char *text, uint64_t *size, struct error *error)
{
	return scaled(text, size_units, size_endings, size) ||
	       fail(error, "'%.40s' is not a size; give whole bytes, such as 3000, 64k or 512M",
	            text);
}

bool duration_parse(const char *text, uint64_t *nanoseconds, struct error *error)
{
	return scaled(text, time_units, no_ending, nanoseconds) ||
	       fail(error, "'%.40s' is not a time; give one such as 10ms, 1.5s or 2min", text);
}

/* Uses the largest unit in which at most `places` decimals say the value exactly. */
static struct short_text format(uint64_t value, const struct unit *unit, int places)
{
	uint64_t steps = 1;

	for (int i = 0; i < places; i++)
		steps *= 10;
	while (unit->scale > 1 && (value < unit->scale || value % (unit->scale / steps)))
		unit++;
	uint64_t fraction = value % unit->scale * steps / unit->scale;
	if (!fraction)
		return short_text("%" PRIu64 "%s", value / unit->scale, unit->name);
	for (; fraction % 10 == 0; fraction /= 10)
		places--;
	return short_text("%" PRIu64 ".%0*" PRIu64 "%s", value / unit->scale, places, fraction,
	                  unit->name);
}

struct short_text rate_text(uint64_t rate)
{
	return format(rate, rate_units, 3);
}

struct short_text size_text(uint64_t size)
{
	return format(size, size_units, 0);
}

struct short_text duration_text(uint64_t nanoseconds)
{
	return format(nanoseconds, time_units, 3);
}
