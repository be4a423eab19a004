/* The end that calls, and brings the memory. */
#include <fcntl.h>
#include <sys/eventfd.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "base/timer.h"
#include "dp/port/memif/memif.h"

enum { LOG2_SLOTS = 10 };

/* What has been sent last. Each is answered before the next. */
enum step { SENT_NOTHING, SENT_INIT, SENT_REGION, SENT_RING_OUT, SENT_RING_IN, SENT_CONNECT, DONE };

static size_t ring_bytes(unsigned slots)
{
	return RTE_ALIGN_CEIL(sizeof(struct memif_ring) + slots * sizeof(struct memif_slot),
	                      _Alignof(struct memif_ring));
}

/* One region: the two rings, and then a buffer for each of their slots. */
static bool make_rings(struct memif_link *link, unsigned slots)
{
	size_t offset = 2 * ring_bytes(slots),
	       bytes = offset + 2 * (size_t)slots * MEMIF_CLIENT_BUFFER;
	struct memif_queue *queues[] = {&link->out, &link->in};

	link->memory = memfd_create("lsrd-memif", MFD_CLOEXEC | MFD_ALLOW_SEALING);
	if (ftruncate(link->memory, (off_t)bytes) < 0 ||
	    fcntl(link->memory, F_ADD_SEALS, F_SEAL_SHRINK) < 0 ||
	    !memif_map(link, link->memory, bytes))
		return false;
	for (unsigned i = 0; i < RTE_DIM(queues); i++) {
		struct memif_ring *ring = (void *)(link->regions[0].start + i * ring_bytes(slots));
		*queues[i] = (struct memif_queue){
			ring, slots - 1, .interrupt = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)};
		ring->cookie = MEMIF_COOKIE;
		for (unsigned slot = 0; slot < slots; slot++, offset += MEMIF_CLIENT_BUFFER)
			ring->slots[slot] = (struct memif_slot){.length = MEMIF_CLIENT_BUFFER,
			                                        .offset = offset};
	}
	return true;
}

static bool send_ring(struct memif_link *link, const struct memif_queue *queue)
{
	struct memif_message message = {
		MEMIF_ADD_RING, .ring = {.to_server = queue == &link->out,
	                                 .offset = (uint8_t *)queue->ring - link->regions[0].start,
	                                 .log2_slots = __builtin_popcount(queue->mask)}};

	return memif_send(link, &message, queue->interrupt);
}

static bool advance(struct memif_link *link, const struct memif_message *message)
{
	enum step step = link->step++;

	if (step == DONE || message->type != (step == SENT_NOTHING   ? MEMIF_HELLO
	                                      : step == SENT_CONNECT ? MEMIF_CONNECTED
	                                                             : MEMIF_ACK))
		return false;
	switch (step) {
	case SENT_NOTHING:
		return make_rings(link,
		                  1u << RTE_MIN(message->hello.log2_most_slots, LOG2_SLOTS)) &&
		       memif_send(link,
		                  &(struct memif_message){MEMIF_INIT,
		                                          .init = {MEMIF_VERSION,
		                                                   link->port->device.memif_id,
		                                                   .name = "lsrd"}},
		                  -1);
	case SENT_INIT:
		return memif_send(link,
		                  &(struct memif_message){MEMIF_ADD_REGION,
		                                          .region = {0, link->regions[0].bytes}},
		                  link->memory);
	case SENT_REGION:
		return send_ring(link, &link->out);
	case SENT_RING_OUT:
		return send_ring(link, &link->in);
	case SENT_RING_IN:
		return memif_send(link, &(struct memif_message){MEMIF_CONNECT}, -1);
	default:
		publish(link->in.ring->head,
		        link->in.mask + 1); /* only now: a server may reset it */
		memif_link_connected(link);
		return true;
	}
}

static void on_readable(struct watch *watch)
{
	struct memif_link *link = CONTAINER_OF(watch, struct memif_link, socket);
	struct memif_message message;
	int descriptor;

	if (!memif_read(link, &message, &descriptor))
		return;
	if (descriptor >= 0)
		close(descriptor);
	if (!advance(link, &message))
		memif_link_close(link, "the handshake failed");
}

void memif_dial(struct port *port)
{
	struct memif_port *state = port->state;
	struct sockaddr_un address = {AF_UNIX};
	int caller = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);

	if (caller < 0)
		return;
	memcpy(address.sun_path, state->path, sizeof address.sun_path);
	if (connect(caller, (struct sockaddr *)&address, sizeof address) < 0) {
		close(caller);
		return;
	}
	state->link = memif_link_create(port->dataplane, caller, on_readable);
	state->link->port = port;
}
