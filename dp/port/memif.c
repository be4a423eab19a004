#include <libgen.h>
#include <limits.h>
#include <rte_cycles.h>
#include <rte_ethdev.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/unix_socket.h"
#include "dp/core.h"
#include "dp/memory.h"
#include "dp/port/ethdev.h"

static struct rte_rcu_qsbr *readers;

int __real_munmap(void *address, size_t length);
int __wrap_munmap(void *address, size_t length);

/*
 * When a peer leaves, DPDK's interrupt thread marks the port disconnected and at once unmaps the
 * rings that a worker may be in the middle of. The linker sends its munmap here, to wait first.
 */
int __wrap_munmap(void *address, size_t length)
{
	if (readers && rte_thread_is_intr())
		for (uint64_t token = rte_rcu_qsbr_start(readers);
		     !rte_rcu_qsbr_check(readers, token, false);)
			usleep(10);
	return __real_munmap(address, length);
}

/* The driver tells sockets apart by their text, so each needs one spelling. */
static bool absolute_path(const char *path, char *absolute, struct error *error)
{
	char folder[PATH_MAX], file[PATH_MAX], resolved[PATH_MAX];

	snprintf(folder, sizeof folder, "%s", path);
	snprintf(file, sizeof file, "%s", path);
	if (!realpath(dirname(folder), resolved))
		return fail(error, "the folder of %s: %s; create it", path, strerror(errno));
	if (snprintf(absolute, UNIX_SOCKET_PATH_SIZE, "%s/%s", resolved, basename(file)) >=
	    UNIX_SOCKET_PATH_SIZE)
		return fail(error, "the full path of %s is over %d bytes; choose a shorter one",
		            path, UNIX_SOCKET_PATH_SIZE - 1);
	return !strpbrk(absolute, ",=[]") ||
	       fail(error, "a memif socket's path cannot hold , = [ or ]; choose another");
}

static bool serving_already(const struct port *port, const char *path)
{
	char theirs[UNIX_SOCKET_PATH_SIZE];
	struct error ignored;

	for (unsigned i = 0; i < DATAPLANE_MAX_PORTS; i++) {
		const struct port *other = &port->dataplane->ports[i];
		if (other->driver == &memif_driver && !other->device.memif_client &&
		    absolute_path(other->device.device, theirs, &ignored) &&
		    strcmp(path, theirs) == 0)
			return true;
	}
	return false;
}

static bool open_port(struct port *port, struct error *error)
{
	const struct port_device *device = &port->device;
	struct short_text name = unique_name("net_memif");
	char path[UNIX_SOCKET_PATH_SIZE], arguments[256];

	readers = port->dataplane->readers;
	if (!absolute_path(device->device, path, error))
		return false;
	if (!device->memif_client && !serving_already(port, path) &&
	    !unix_socket_remove_stale(path, SOCK_SEQPACKET, error))
		return false;
	snprintf(arguments, sizeof arguments,
	         "%s,role=%s,id=%u,socket=%s,socket-abstract=no,bsize=%u", name.text,
	         device->memif_client ? "client" : "server", device->memif_id, path,
	         RTE_MAX(port_longest_frame(port), 2048u));
	if (!ethdev_probe(port, name.text, arguments, error))
		return false;
	port->queue_count = 1;
	/* memif has no MTU of its own, and refuses to be told of a large one. */
	if (ethdev_configure(port, RTE_ETHER_MTU, error) &&
	    (device->memif_client || rte_eth_dev_start(((struct ethdev *)port->state)->id) == 0 ||
	     fail(error, "cannot serve %s (%s)", path, environment_last_error())))
		return true;
	ethdev_close(port);
	return false;
}

static void reconnect(struct port *port)
{
	struct ethdev *state = port->state;

	if (rte_rdtsc() < state->next_attempt)
		return;
	reclaim_all(port->dataplane);
	rte_eth_dev_stop(state->id);
	bool connecting = rte_eth_dev_start(state->id) == 0;
	state->next_attempt = rte_rdtsc() + (connecting ? rte_get_tsc_hz() : 0);
}

static void poll_port(struct port *port, struct port_status *status)
{
	status->up = ethdev_link_is_up(port);
	if (status->up)
		return;
	status->reason = "no memif peer";
	if (port->device.memif_client && !port->up)
		reconnect(port);
}

/* Workers keep out while the link is down, since that is when a client is stopped and started. */
static unsigned receive(struct port *port, unsigned queue, struct rte_mbuf **mbufs, unsigned room)
{
	return relaxed(port->up) ? ethdev_receive(port, queue, mbufs, room) : 0;
}

const struct port_driver memif_driver = {open_port,     ethdev_close, poll_port,
                                         ethdev_losses, receive,      ethdev_transmit};
