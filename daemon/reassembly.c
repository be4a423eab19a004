#include "daemon/reassembly.h"

#include <netinet/ip.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "base/memory.h"
#include "base/timer.h"

enum { BLOCK = 8, ROOM = IP_MAXPACKET + 1 };

#define PATIENCE (3 * SECOND)

struct partial {
	uint32_t source, destination;
	uint16_t id;
	uint64_t started;
	size_t received, furthest;
	size_t length; /* 0 until the last fragment has come */
	uint8_t blocks[ROOM / BLOCK / NBBY];
	uint8_t bytes[ROOM];
};

static void discard(struct partial **place)
{
	free(*place);
	*place = NULL;
}

static struct partial **find_or_start(struct reassembly *reassembly,
                                      const struct fragment *fragment, uint64_t now)
{
	struct partial **spare = reassembly->partials;

	for (unsigned i = 0; i < REASSEMBLIES_AT_ONCE; i++) {
		struct partial **place = &reassembly->partials[i];
		if (*place && now - (*place)->started > PATIENCE)
			discard(place);
		if (*place && (*place)->source == fragment->source &&
		    (*place)->destination == fragment->destination && (*place)->id == fragment->id)
			return place;
		if (*spare && (!*place || (*place)->started < (*spare)->started))
			spare = place;
	}
	discard(spare);
	*spare = memory_zeroed(sizeof **spare);
	(*spare)->source = fragment->source;
	(*spare)->destination = fragment->destination;
	(*spare)->id = fragment->id;
	(*spare)->started = now;
	return spare;
}

/* A fragment that overlaps another is ignored, so that each byte is counted once. */
static void store(struct partial *partial, const struct fragment *fragment)
{
	size_t end = fragment->offset + fragment->length;

	for (size_t block = fragment->offset / BLOCK; block * BLOCK < end; block++)
		if (isset(partial->blocks, block))
			return;
	for (size_t block = fragment->offset / BLOCK; block * BLOCK < end; block++)
		setbit(partial->blocks, block);
	memcpy(partial->bytes + fragment->offset, fragment->bytes, fragment->length);
	partial->received += fragment->length;
	partial->furthest = MAX(partial->furthest, end);
	if (!fragment->more)
		partial->length = end;
}

uint8_t *reassembly_add(struct reassembly *reassembly, const struct fragment *fragment,
                        uint64_t now, size_t *length)
{
	if (!fragment->length || fragment->offset + fragment->length > IP_MAXPACKET)
		return NULL;

	struct partial **place = find_or_start(reassembly, fragment, now), *partial = *place;
	store(partial, fragment);
	if (partial->received != partial->length || partial->furthest != partial->length)
		return NULL;

	uint8_t *whole = memcpy(memory_zeroed(partial->length), partial->bytes, partial->length);
	*length = partial->length;
	discard(place);
	return whole;
}

void reassembly_clear(struct reassembly *reassembly)
{
	for (unsigned i = 0; i < REASSEMBLIES_AT_ONCE; i++)
		discard(&reassembly->partials[i]);
}
