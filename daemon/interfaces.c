/* The host interfaces of ctrl/host.h, as TAPs. */
#include <errno.h>
#include <fcntl.h>
#include <net/if.h>
#include <string.h>
#include <sys/uio.h>
#include <unistd.h>

#include "base/tap.h"
#include "daemon/daemon.h"
#include "dp/runtime.h"

enum { FRAMES_AT_ONCE = 64, LOOPBACK_MTU = 1500 };

static void read_frames(evutil_socket_t descriptor, short what, void *argument)
{
	struct host_tap *tap = argument;
	char frame[DATAPLANE_MAX_MTU + 64];
	ssize_t length = 0;

	(void)what;
	for (int i = 0; i < FRAMES_AT_ONCE && (length = read(descriptor, frame, sizeof frame)) > 0;
	     i++)
		if (tap != &tap->host->loopback) /* which leads nowhere */
			dataplane_inject(tap->host->dataplane, tap - tap->host->taps, frame,
			                 length);
	if (length < 0 && errno == EBADFD) /* someone deleted the interface */
		event_del(tap->readable);
}

/* Best effort: where /proc/sys is read-only, Linux's defaults do for most uses. */
static void configure(const struct host_tap *tap, const char *family, const char *setting,
                      const char *value)
{
	char name[IF_NAMESIZE] = "", path[128];

	if_indextoname(tap->index, name);
	snprintf(path, sizeof path, "/proc/sys/net/%s/conf/%s/%s", family, name, setting);
	int file = open(path, O_WRONLY | O_CLOEXEC);
	if (file < 0)
		return;
	(void)!write(file, value, strlen(value));
	close(file);
}

static bool tap_open(struct host *host, struct host_tap *tap, const char *name, struct error *error)
{
	if (!tap_create(name, &tap->descriptor, 1, error))
		return false;
	tap->host = host;
	tap->index = tap_index(tap->descriptor);
	tap->readable =
		event_new(host->events, tap->descriptor, EV_READ | EV_PERSIST, read_frames, tap);
	event_add(tap->readable, NULL);
	configure(tap, "ipv4", "rp_filter", "0");  /* an LSP's way back may be another port */
	configure(tap, "ipv4", "arp_notify", "1"); /* the port's MAC may be new to its neighbours */
	configure(tap, "ipv4", "accept_redirects", "0"); /* a router takes no host's advice */
	/* Lets a learned route stand in for the subnet of a port that is down. */
	configure(tap, "ipv4", "ignore_routes_with_linkdown", "1");
	configure(tap, "ipv6", "accept_ra", "0");
	return true;
}

static void tap_close(struct host *host, struct host_tap *tap)
{
	if (!tap->index)
		return;
	netlink_flush(&host->netlink);
	host_channels_close(tap);
	event_free(tap->readable);
	close(tap->descriptor);
	*tap = (struct host_tap){0};
}

static bool tap_apply(struct host *host, struct host_tap *tap, const struct host_interface *wanted,
                      struct error *error)
{
	bool new_mac = memcmp(&tap->settings.mac, &wanted->mac, sizeof wanted->mac) != 0;
	struct prefix old = tap->settings.address;

	netlink_flush(&host->netlink);
	netlink_link_set(&host->netlink, tap->index, new_mac ? &wanted->mac : NULL, wanted->mtu,
	                 tap != &host->loopback);
	if (old.address && memcmp(&old, &wanted->address, sizeof old) != 0)
		netlink_address(&host->netlink, false, tap->index, old);
	netlink_address(&host->netlink, true, tap->index, wanted->address);
	tap->settings = *wanted;

	int failure = netlink_flush(&host->netlink);
	return !failure || fail(error, "Linux refused %s on a host interface: %s",
	                        prefix_text(wanted->address).text, strerror(failure));
}

bool host_interface_set(struct host *host, unsigned port, const struct host_interface *interface,
                        struct error *error)
{
	struct host_tap *tap = &host->taps[port];

	return (tap->index || tap_open(host, tap, interface->name, error)) &&
	       tap_apply(host, tap, interface, error);
}

void host_interface_delete(struct host *host, unsigned port)
{
	tap_close(host, &host->taps[port]);
}

void host_interface_set_carrier(struct host *host, unsigned port, bool carrier)
{
	if (host->taps[port].index)
		tap_set_carrier(host->taps[port].descriptor, carrier);
}

bool host_set_router_id(struct host *host, uint32_t address, struct error *error)
{
	struct host_tap *tap = &host->loopback;

	if (!address) {
		tap_close(host, tap);
		return true;
	}
	if (!tap->index && !tap_open(host, tap, "lsr%d", error))
		return false;
	return tap->settings.address.address == address ||
	       tap_apply(host, tap,
	                 &(struct host_interface){.mtu = LOOPBACK_MTU, .address = {address, 32}},
	                 error);
}

int host_port_of(const struct host *host, unsigned index)
{
	for (int port = 0; index && port < DATAPLANE_MAX_PORTS; port++)
		if (host->taps[port].index == index)
			return port;
	return -1;
}

bool host_deliver(void *context, unsigned port, const void *frame, size_t length)
{
	struct host *host = context;
	struct host_tap *tap = &host->taps[port];

	if (rsvp_channel_take(tap, frame, length))
		return true;
	if (tap->index)
		return write(tap->descriptor, frame, length) == (ssize_t)length;
	/* A port without an address has no interface, but any other takes packets for the router.
	 */
	for (tap = host->taps; tap < host->taps + DATAPLANE_MAX_PORTS; tap++) {
		struct iovec parts[] = {
			{(void *)&tap->settings.mac, sizeof(struct mac)},
			{(char *)frame + sizeof(struct mac), length - sizeof(struct mac)}};
		if (tap->index)
			return writev(tap->descriptor, parts, 2) == (ssize_t)length;
	}
	return false;
}

void host_interfaces_drain(struct host *host)
{
	for (struct host_tap *tap = host->taps; tap < host->taps + DATAPLANE_MAX_PORTS; tap++)
		if (tap->index)
			read_frames(tap->descriptor, EV_READ, tap);
}
