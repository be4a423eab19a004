#include "base/address.h"

#include <arpa/inet.h>
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/quantity.h"

bool ipv4_parse(const char *text, uint32_t *address, struct error *error)
{
	struct in_addr parsed;

	if (inet_pton(AF_INET, text, &parsed) != 1)
		return fail(error, "'%.40s' is not an IPv4 address; give one such as 192.0.2.1",
		            text);
	*address = ntohl(parsed.s_addr);
	return true;
}

bool prefix_parse(const char *text, struct prefix *prefix, struct error *error)
{
	const char *slash = strchr(text, '/');
	uint64_t length;

	if (!slash ||
	    !ipv4_parse(short_text("%.*s", (int)(slash - text), text).text, &prefix->address,
	                error) ||
	    !number_parse(slash + 1, 0, 32, &length, error))
		return fail(error,
		            "'%.40s' is not an IPv4 address with a length of 0 to 32; give "
		            "one such as 192.0.2.0/24",
		            text);
	prefix->length = length;
	return true;
}

/* Takes the forms of Linux, Windows and Cisco; x stands for a hexadecimal digit. */
static bool mac_matches(const char *text, const char *form, struct mac *mac)
{
	unsigned digit = 0;

	*mac = (struct mac){0};
	for (; *form; form++, text++) {
		if (*form == 'x' ? !isxdigit((unsigned char)*text) : *text != *form)
			return false;
		if (*form == 'x') {
			uint8_t *byte = &mac->bytes[digit++ / 2];
			*byte = *byte << 4 | strtoul((char[]){*text, 0}, NULL, 16);
		}
	}
	return !*text;
}

bool mac_parse(const char *text, struct mac *mac, struct error *error)
{
	return mac_matches(text, "xx:xx:xx:xx:xx:xx", mac) ||
	       mac_matches(text, "xx-xx-xx-xx-xx-xx", mac) ||
	       mac_matches(text, "xxxx.xxxx.xxxx", mac) ||
	       fail(error, "'%.40s' is not a MAC address; give one such as 02:00:00:00:00:01",
	            text);
}

struct short_text ipv4_text(uint32_t address)
{
	return short_text("%u.%u.%u.%u", address >> 24, address >> 16 & 0xff, address >> 8 & 0xff,
	                  address & 0xff);
}

struct short_text prefix_text(struct prefix prefix)
{
	return short_text("%s/%u", ipv4_text(prefix.address).text, prefix.length);
}

struct short_text mac_text(struct mac mac)
{
	const uint8_t *b = mac.bytes;

	return short_text("%02x:%02x:%02x:%02x:%02x:%02x", b[0], b[1], b[2], b[3], b[4], b[5]);
}
