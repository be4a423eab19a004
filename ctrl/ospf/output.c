#include "ctrl/ospf/output.h"

#include <sys/param.h>

#include "base/memory.h"
#include "ctrl/ospf/neighbor.h"

enum { IP_HEADER_BYTES = 20, LEAST_DATAGRAM = 256 };

size_t ospf_body_room(const struct ospf_port *port)
{
	/* Under a tiny MTU the host fragments, as the headers and a digest would leave no room. */
	return MAX(port->layout.device.mtu, LEAST_DATAGRAM) - IP_HEADER_BYTES - OSPF_HEADER_BYTES -
	       ospf_trailer_bytes(&port->keys);
}

uint32_t ospf_direct_address(const struct ospf_neighbor *neighbor)
{
	return ospf_port_is_broadcast(neighbor->port) ? neighbor->address : OSPF_ALL_ROUTERS;
}

uint32_t ospf_flooding_address(const struct ospf_port *port)
{
	return ospf_port_is_broadcast(port) && port->state < OSPF_PORT_BACKUP ? OSPF_ALL_DESIGNATED
	                                                                      : OSPF_ALL_ROUTERS;
}

/* D.3: the calendar goes on rising across a restart, but it may be set back. */
static uint32_t next_sequence(struct ospf *ospf)
{
	uint32_t seconds = host_calendar(ospf->node->host);

	ospf->cryptographic_sequence = MAX(ospf->cryptographic_sequence, seconds);
	return ospf->cryptographic_sequence;
}

void ospf_send(struct ospf_port *port, enum ospf_packet_type type, uint32_t destination,
               struct reader body)
{
	struct ospf *ospf = port->ospf;
	uint8_t bytes[OSPF_MAX_PACKET_BYTES];
	struct writer packet = writer_of(bytes, sizeof bytes);
	struct ospf_header header = {.type = type,
	                             .router = ospf->settings.router_id,
	                             .area = ospf->settings.area,
	                             .sequence = next_sequence(ospf)};

	ospf_packet_seal(&packet, header, body, &port->keys);
	if (packet.failed)
		return;
	port->counters.sent++;
	host_send(ospf->node->host,
	          &(struct datagram){CHANNEL_OSPF, port->number, ospf_port_address(port),
	                             destination, .ttl = 1, bytes, packet.length});
}

struct ospf_batch ospf_batch_direct(const struct ospf_neighbor *neighbor,
                                    enum ospf_packet_type type)
{
	return (struct ospf_batch){neighbor->port, type, ospf_direct_address(neighbor)};
}

void ospf_batch_discard(struct ospf_batch *batch)
{
	free(batch->body.start);
	batch->body = (struct writer){0};
	batch->count = 0;
}

void ospf_batch_send(struct ospf_batch *batch)
{
	if (!batch->count)
		return;
	if (batch->type == OSPF_UPDATE)
		store_be32(batch->body.start, batch->count);
	ospf_send(batch->port, batch->type,
	          batch->destination ?: ospf_flooding_address(batch->port),
	          reader_of(batch->body.start, batch->body.length));
	batch->packets++;
	ospf_batch_discard(batch);
}

/* An LSA that is longer than the MTU gets a packet of its own, which the host fragments. */
static struct writer *make_room(struct ospf_batch *batch, size_t length)
{
	if (batch->body.length + length > batch->body.room)
		ospf_batch_send(batch);
	if (!batch->count++) {
		size_t opening = batch->type == OSPF_UPDATE ? OSPF_UPDATE_BYTES : 0;
		size_t room = MAX(ospf_body_room(batch->port), opening + length);
		batch->body = writer_of(memory_resize(NULL, room), room);
		write_bytes(&batch->body, NULL, opening);
	}
	return &batch->body;
}

void ospf_batch_add_lsa(struct ospf_batch *batch, struct lsa *lsa)
{
	const struct ospf_port *port = batch->port;
	struct lsa_header header = ospf_lsa_header(port->ospf, lsa);
	struct writer *writer = make_room(batch, header.length);

	/* 13.3 (5) */
	header.age = MIN(header.age + port->settings.transmit_delay / SECOND, LSA_MAX_AGE);
	lsa_header_write(writer, &header);
	write_bytes(writer, lsa->body, lsa_body(lsa).left);
	lsa->quiet_until = ospf_now(port->ospf) + LSA_MIN_ARRIVAL * SECOND;
}

void ospf_batch_add_header(struct ospf_batch *batch, const struct lsa_header *header)
{
	lsa_header_write(make_room(batch, LSA_HEADER_BYTES), header);
}
