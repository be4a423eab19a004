/* What both ends of a connection do, and the port around it. */
#include <libgen.h>
#include <limits.h>
#include <rte_ether.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"
#include "dp/core.h"
#include "dp/port/memif/memif.h"

union rights {
	struct cmsghdr header;
	char room[CMSG_SPACE(sizeof(int)) + CMSG_SPACE(sizeof(struct ucred))];
};

struct memif_link *memif_link_create(struct dataplane *dataplane, int socket,
                                     void (*readable)(struct watch *watch))
{
	struct memif_link *link = memory_zeroed(sizeof *link);

	*link = (struct memif_link){{socket, readable},
	                            dataplane,
	                            .memory = -1,
	                            .in.interrupt = -1,
	                            .out.interrupt = -1};
	watch_start(dataplane, &link->socket);
	return link;
}

void memif_link_connected(struct memif_link *link)
{
	struct memif_port *state = link->port->state;

	link->in.ring->flags = MEMIF_POLLED;
	publish(state->connected, link);
	link->dataplane->links_changed = true;
}

void memif_link_close(struct memif_link *link, const char *reason)
{
	struct memif_message farewell = {MEMIF_DISCONNECT};
	struct memif_port *state = link->port ? link->port->state : NULL;
	int descriptors[] = {link->memory, link->in.interrupt, link->out.interrupt};

	if (state) {
		link->dataplane->links_changed |= state->connected != NULL;
		state->connected = state->link = NULL;
		reclaim_all(link->dataplane); /* a worker may be in the rings */
	}
	if (reason) {
		snprintf(farewell.disconnect.reason, sizeof farewell.disconnect.reason, "%s",
		         reason);
		memif_send(link, &farewell, -1);
	}
	if (link->listener)
		memif_listener_forget(link);
	for (unsigned i = 0; i < link->region_count; i++)
		munmap(link->regions[i].start, link->regions[i].bytes);
	for (size_t i = 0; i < ARRAY_SIZE(descriptors); i++)
		if (descriptors[i] >= 0)
			close(descriptors[i]);
	watch_end(link->dataplane, &link->socket);
	free(link);
}

bool memif_send(struct memif_link *link, const struct memif_message *message, int descriptor)
{
	union rights rights = {.header = {CMSG_LEN(sizeof descriptor), SOL_SOCKET, SCM_RIGHTS}};
	struct msghdr header = {.msg_iov = &(struct iovec){(void *)message, sizeof *message},
	                        .msg_iovlen = 1};

	if (descriptor >= 0) {
		memcpy(CMSG_DATA(&rights.header), &descriptor, sizeof descriptor);
		header.msg_control = &rights;
		header.msg_controllen = CMSG_SPACE(sizeof descriptor);
	}
	return sendmsg(link->socket.descriptor, &header, MSG_NOSIGNAL) == sizeof *message;
}

/* Keeps the first descriptor that came, and closes any others. */
static int take_descriptor(struct msghdr *header)
{
	int kept = -1, descriptor;

	for (struct cmsghdr *part = CMSG_FIRSTHDR(header); part; part = CMSG_NXTHDR(header, part)) {
		for (size_t at = 0; part->cmsg_type == SCM_RIGHTS && CMSG_LEN(at) < part->cmsg_len;
		     at += sizeof descriptor) {
			memcpy(&descriptor, CMSG_DATA(part) + at, sizeof descriptor);
			if (kept < 0)
				kept = descriptor;
			else
				close(descriptor);
		}
	}
	return kept;
}

bool memif_read(struct memif_link *link, struct memif_message *message, int *descriptor)
{
	union rights rights;
	struct msghdr header = {.msg_iov = &(struct iovec){message, sizeof *message},
	                        .msg_iovlen = 1,
	                        .msg_control = &rights,
	                        .msg_controllen = sizeof rights};
	ssize_t length = recvmsg(link->socket.descriptor, &header, MSG_CMSG_CLOEXEC);

	if (length < 0 && errno == EAGAIN)
		return false;
	*descriptor = length < 0 ? -1 : take_descriptor(&header);
	if (length == sizeof *message && message->type != MEMIF_DISCONNECT)
		return true;
	if (*descriptor >= 0)
		close(*descriptor);
	memif_link_close(link, NULL);
	return false;
}

bool memif_map(struct memif_link *link, int memory, uint64_t bytes)
{
	struct stat status;

	if (link->region_count == MEMIF_MAX_REGIONS || fstat(memory, &status) < 0 ||
	    bytes > (uint64_t)status.st_size)
		return false;
	void *start = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_SHARED, memory, 0);
	if (start == MAP_FAILED)
		return false;
	link->regions[link->region_count++] = (struct memif_region){start, bytes};
	return true;
}

/* Ports that share a socket are matched by its path, so each needs one spelling. */
static bool absolute_path(const char *path, struct memif_port *state, struct error *error)
{
	char folder[PATH_MAX], file[PATH_MAX], resolved[PATH_MAX];

	snprintf(folder, sizeof folder, "%s", path);
	snprintf(file, sizeof file, "%s", path);
	if (!realpath(dirname(folder), resolved))
		return fail(error, "the folder of %s: %s; create it", path, strerror(errno));
	return (size_t)snprintf(state->path, sizeof state->path, "%s/%s", resolved,
	                        basename(file)) < sizeof state->path ||
	       fail(error, "the full path of %s is over %zu bytes; choose a shorter one", path,
	            sizeof state->path - 1);
}

static bool open_port(struct port *port, struct error *error)
{
	struct memif_port *state = port->state = memory_zeroed(sizeof *state);

	port->queue_count = 1;
	if (mac_is_zero(port->mac))
		rte_eth_random_addr(port->mac.bytes);
	if (absolute_path(port->device.device, state, error) &&
	    (port->device.memif_client || memif_serve(port, error)))
		return true;
	free(state);
	return false;
}

static void close_port(struct port *port)
{
	struct memif_port *state = port->state;

	if (state->link)
		memif_link_close(state->link, "the port was closed");
	if (state->listener)
		memif_stop_serving(port);
	free(state);
}

static void poll_port(struct port *port, struct port_status *status)
{
	const struct memif_port *state = port->state;

	if (port->device.memif_client && !state->link)
		memif_dial(port);
	status->up = state->connected;
	status->reason = status->up ? NULL : "no memif peer";
}

static uint64_t losses(struct port *port)
{
	return ((struct memif_port *)port->state)->bad_slots;
}

const struct port_driver memif_driver = {open_port, close_port,    poll_port,
                                         losses,    memif_receive, memif_transmit};
