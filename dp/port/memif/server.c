/* The end that listens, and maps the memory that a client brings. */
#include <fcntl.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/timer.h"
#include "base/unix_socket.h"
#include "dp/core.h"
#include "dp/port/memif/memif.h"

enum { MAX_STRANGERS = 2 * DATAPLANE_MAX_PORTS };

struct memif_listener {
	struct watch socket;
	struct dataplane *dataplane;
	unsigned ports;
	struct memif_link *strangers[MAX_STRANGERS]; /* which have not named a port yet */
	unsigned arrivals;
};

static struct port *find_port(struct dataplane *dataplane, const struct memif_listener *listener,
                              const char *path, uint32_t id)
{
	for (struct port *port = dataplane->ports; port < dataplane->ports + DATAPLANE_MAX_PORTS;
	     port++) {
		const struct memif_port *state = port->driver == &memif_driver ? port->state : NULL;
		if (state && state->listener &&
		    (path ? strcmp(state->path, path) == 0
		          : state->listener == listener && port->device.memif_id == id))
			return port;
	}
	return NULL;
}

void memif_listener_forget(struct memif_link *link)
{
	for (unsigned i = 0; i < MAX_STRANGERS; i++)
		if (link->listener->strangers[i] == link)
			link->listener->strangers[i] = NULL;
}

/* These three return why the message is refused, or NULL. */

static const char *on_init(struct memif_link *link, const struct memif_message *message)
{
	struct port *port = find_port(link->dataplane, link->listener, NULL, message->init.id);
	struct memif_port *state = port ? port->state : NULL;

	if (message->init.version != MEMIF_VERSION || message->init.mode)
		return "only version 2.0 with Ethernet is spoken here";
	if (!state || state->link)
		return state ? "that id is connected already" : "no port has that id";
	memif_listener_forget(link);
	link->port = port;
	state->link = link;
	return NULL;
}

static const char *on_ring(struct memif_link *link, const struct memif_message *message,
                           int *interrupt)
{
	struct memif_queue *queue = message->ring.to_server & 1 ? &link->in : &link->out;

	if (queue->ring || message->ring.index || message->ring.private_bytes)
		return "there is one plain ring each way";
	if (message->ring.region >= link->region_count ||
	    message->ring.log2_slots > MEMIF_LOG2_MOST_SLOTS ||
	    message->ring.offset % _Alignof(struct memif_ring) ||
	    message->ring.offset + sizeof(struct memif_ring) +
	                    (sizeof(struct memif_slot) << message->ring.log2_slots) >
	            link->regions[message->ring.region].bytes)
		return "the ring is outside its region";
	*queue = (struct memif_queue){
		(void *)(link->regions[message->ring.region].start + message->ring.offset),
		(1u << message->ring.log2_slots) - 1, .interrupt = *interrupt};
	fcntl(*interrupt, F_SETFL, O_NONBLOCK);
	*interrupt = -1;
	return NULL;
}

static const char *on_message(struct memif_link *link, const struct memif_message *message,
                              int *descriptor)
{
	const struct memif_port *state = link->port ? link->port->state : NULL;

	if (!state)
		return message->type == MEMIF_INIT ? on_init(link, message)
		                                   : "it must name its id first";
	if (state->connected)
		return "it is connected already";
	if (message->type == MEMIF_ADD_REGION)
		return message->region.index == link->region_count &&
		                       memif_map(link, *descriptor, message->region.bytes)
		               ? NULL
		               : "the region cannot be mapped";
	if (message->type == MEMIF_ADD_RING)
		return on_ring(link, message, descriptor);
	if (message->type != MEMIF_CONNECT || !link->in.ring || !link->out.ring ||
	    link->in.ring->cookie != MEMIF_COOKIE || link->out.ring->cookie != MEMIF_COOKIE)
		return "the rings are not ready";
	link->in.next = link->in.ring->tail;
	link->out.next = link->out.ring->tail;
	memif_link_connected(link);
	return NULL;
}

static void on_readable(struct watch *watch)
{
	struct memif_link *link = CONTAINER_OF(watch, struct memif_link, socket);
	struct memif_message message;
	int descriptor;

	if (!memif_read(link, &message, &descriptor))
		return;

	const char *refusal = on_message(link, &message, &descriptor);
	struct memif_message answer = {message.type == MEMIF_CONNECT ? MEMIF_CONNECTED : MEMIF_ACK};
	if (descriptor >= 0)
		close(descriptor);
	if (refusal || !memif_send(link, &answer, -1))
		memif_link_close(link, refusal);
}

static void on_caller(struct watch *watch)
{
	struct memif_listener *listener = CONTAINER_OF(watch, struct memif_listener, socket);
	int socket = accept4(watch->descriptor, NULL, NULL, SOCK_CLOEXEC | SOCK_NONBLOCK);
	struct memif_link **place = &listener->strangers[listener->arrivals++ % MAX_STRANGERS];

	if (socket < 0)
		return;
	if (*place)
		memif_link_close(*place, "it was silent for too long");
	*place = memif_link_create(listener->dataplane, socket, on_readable);
	(*place)->listener = listener;
	memif_send(
		*place,
		&(struct memif_message){MEMIF_HELLO, .hello = {"lsrd", MEMIF_VERSION, MEMIF_VERSION,
	                                                       MEMIF_MAX_REGIONS - 1, 0, 0,
	                                                       MEMIF_LOG2_MOST_SLOTS}},
		-1);
}

bool memif_serve(struct port *port, struct error *error)
{
	struct memif_port *state = port->state;
	const struct port *sibling = find_port(port->dataplane, NULL, state->path, 0);

	if (sibling) {
		state->listener = ((const struct memif_port *)sibling->state)->listener;
	} else {
		int socket = unix_socket_listen(state->path, SOCK_SEQPACKET, 0660, -1, -1, error);
		if (socket < 0)
			return false;
		state->listener = memory_zeroed(sizeof *state->listener);
		*state->listener = (struct memif_listener){{socket, on_caller}, port->dataplane};
		watch_start(port->dataplane, &state->listener->socket);
	}
	state->listener->ports++;
	return true;
}

void memif_stop_serving(struct port *port)
{
	const struct memif_port *state = port->state;
	struct memif_listener *listener = state->listener;

	if (--listener->ports)
		return;
	for (unsigned i = 0; i < MAX_STRANGERS; i++)
		if (listener->strangers[i])
			memif_link_close(listener->strangers[i], "the socket was closed");
	unlink(state->path);
	watch_end(port->dataplane, &listener->socket);
	free(listener);
}
