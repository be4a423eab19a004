#include "ctrl/rsvp/subobjects.h"

#include "ctrl/rsvp/objects.h"

enum { LOOSE = 0x80, HEADER_BYTES = 2, SHORT_BYTES = 8, UNNUMBERED_BYTES = 12, HOST = 32 };

static void read_contents(struct reader *body, struct rsvp_subobject *subobject)
{
	switch (subobject->type) {
	case RSVP_SUBOBJECT_IPV4:
		subobject->prefix.address = read_u32(body);
		subobject->prefix.length = read_u8(body);
		subobject->flags = read_u8(body);
		body->failed |= body->left || subobject->prefix.length > HOST;
		break;
	case RSVP_SUBOBJECT_LABEL:
		subobject->flags = read_u8(body);
		read_u8(body);
		subobject->label = read_u32(body);
		break;
	case RSVP_SUBOBJECT_UNNUMBERED:
		subobject->flags = read_u8(body);
		read_u8(body);
		subobject->prefix = (struct prefix){read_u32(body), HOST};
		subobject->identifier = read_u32(body);
		body->failed |= body->left != 0;
		break;
	}
}

bool rsvp_subobject_next(struct reader *route, struct rsvp_subobject *subobject)
{
	if (!route->left)
		return false;

	uint8_t first = read_u8(route), length = read_u8(route);
	route->failed |= !length || length % 4;

	struct reader body = read_part(route, length - HEADER_BYTES);
	*subobject = (struct rsvp_subobject){.type = first & ~LOOSE, .loose = first & LOOSE};
	read_contents(&body, subobject);
	route->failed |= body.failed;
	return !route->failed;
}

void rsvp_subobject_write(struct writer *writer, const struct rsvp_subobject *subobject)
{
	bool unnumbered = subobject->type == RSVP_SUBOBJECT_UNNUMBERED;

	write_u8(writer, subobject->type | (subobject->loose ? LOOSE : 0));
	write_u8(writer, unnumbered ? UNNUMBERED_BYTES : SHORT_BYTES);
	if (subobject->type == RSVP_SUBOBJECT_IPV4) {
		write_u32(writer, subobject->prefix.address);
		write_u8(writer, subobject->prefix.length);
		write_u8(writer, subobject->flags);
		return;
	}
	write_u8(writer, subobject->flags);
	write_u8(writer, unnumbered ? 0 : RSVP_PLAIN);
	if (unnumbered)
		write_u32(writer, subobject->prefix.address);
	write_u32(writer, unnumbered ? subobject->identifier : subobject->label);
}

void rsvp_hop_write(struct writer *writer, struct rsvp_hop hop)
{
	struct rsvp_subobject subobject = {
		.type = hop.identifier ? RSVP_SUBOBJECT_UNNUMBERED : RSVP_SUBOBJECT_IPV4,
		.loose = hop.loose,
		.prefix = {hop.address, HOST},
		.identifier = hop.identifier,
	};

	rsvp_subobject_write(writer, &subobject);
}

int rsvp_route_length(struct reader route)
{
	struct rsvp_subobject subobject;
	int count = 0;

	while (rsvp_subobject_next(&route, &subobject))
		count += subobject.type != RSVP_SUBOBJECT_LABEL;
	return route.failed ? -1 : count;
}

unsigned rsvp_route_hops(struct reader route, struct rsvp_hop hops[RSVP_MAX_HOPS])
{
	struct rsvp_subobject each;
	unsigned count = 0;

	while (rsvp_subobject_next(&route, &each)) {
		if (each.type == RSVP_SUBOBJECT_LABEL && count) {
			hops[count - 1].label = each.label;
			hops[count - 1].has_label = true;
		} else if (each.type == RSVP_SUBOBJECT_IPV4 ||
		           each.type == RSVP_SUBOBJECT_UNNUMBERED) {
			if (count == RSVP_MAX_HOPS)
				break;
			hops[count++] = (struct rsvp_hop){each.prefix.address, each.identifier,
			                                  .loose = each.loose};
		}
	}
	return count;
}
