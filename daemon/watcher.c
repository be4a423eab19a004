#include "daemon/watcher.h"

#include <arpa/inet.h>
#include <errno.h>
#include <linux/if.h>
#include <linux/rtnetlink.h>
#include <string.h>

#include "base/bytes.h"
#include "ctrl/commit.h"
#include "ctrl/forwarding/neighbor.h"
#include "dp/runtime.h"

enum { READS_AT_ONCE = 256, SOCKET_BUFFER = 4 << 20 };

enum { NUD_USABLE = NUD_REACHABLE | NUD_STALE | NUD_DELAY | NUD_PROBE | NUD_PERMANENT };

static void on_neighbor(struct host *host, const struct nlmsghdr *message)
{
	const struct ndmsg *header = mnl_nlmsg_get_payload(message);
	int port = header->ndm_family == AF_INET ? host_port_of(host, header->ndm_ifindex) : -1;
	const struct nlattr *attribute;
	const struct mac *mac = NULL;
	uint32_t address = 0;

	if (port < 0)
		return;
	mnl_attr_for_each(attribute, message, sizeof *header) {
		unsigned type = mnl_attr_get_type(attribute),
			 length = mnl_attr_get_payload_len(attribute);
		if (type == NDA_DST && length == sizeof address)
			address = load_be32(mnl_attr_get_payload(attribute));
		else if (type == NDA_LLADDR && length == sizeof *mac)
			mac = mnl_attr_get_payload(attribute);
	}
	bool usable = message->nlmsg_type == RTM_NEWNEIGH && header->ndm_state & NUD_USABLE;
	neighbor_learn(host->node, port, address, usable ? mac : NULL);
	/* Linux cannot see the workers using it, so it would never check it again. */
	if (usable && header->ndm_state == NUD_STALE)
		host_resolve_neighbor(host, port, address);
}

static void on_link(struct watcher *watcher, const struct nlmsghdr *message)
{
	const struct ifinfomsg *link = mnl_nlmsg_get_payload(message);
	int port = host_port_of(watcher->host, link->ifi_index);

	watcher->links_changed = true;
	if (port < 0 || link->ifi_change == UINT32_MAX ||
	    !(link->ifi_change & IFF_UP)) /* all ones: just made */
		return;

	struct host_tap *tap = &watcher->host->taps[port];
	if (tap->taken_down && link->ifi_flags & IFF_UP)
		commit_again_to_host(watcher->host->node);
	tap->taken_down = !(link->ifi_flags & IFF_UP);
}

static int on_message(const struct nlmsghdr *message, void *argument)
{
	struct watcher *watcher = argument;

	if (message->nlmsg_type == RTM_NEWNEIGH || message->nlmsg_type == RTM_DELNEIGH)
		on_neighbor(watcher->host, message);
	else
		on_link(watcher, message);
	return MNL_CB_OK;
}

static void ask_for_all_neighbors(struct watcher *watcher)
{
	struct {
		struct nlmsghdr message;
		struct ndmsg header;
	} request = {{sizeof request, RTM_GETNEIGH, NLM_F_REQUEST | NLM_F_DUMP}, {AF_INET}};

	mnl_socket_sendto(watcher->socket, &request, sizeof request);
}

static void on_readable(evutil_socket_t descriptor, short what, void *argument)
{
	struct watcher *watcher = argument;
	_Alignas(struct nlmsghdr) char buffer[32768];

	(void)what;
	for (int i = 0; i < READS_AT_ONCE; i++) {
		ssize_t length = recv(descriptor, buffer, sizeof buffer, 0);
		if (length > 0)
			mnl_cb_run(buffer, length, 0, 0, on_message, watcher);
		else if (errno == ENOBUFS) /* some were lost */
			ask_for_all_neighbors(watcher);
		else
			break;
	}
	if (watcher->links_changed) {
		watcher->links_changed = false;
		node_tick(watcher->host->node);
		dataplane_tick(watcher->host->dataplane);
	}
}

bool watcher_start(struct watcher *watcher, struct host *host, struct error *error)
{
	int size = SOCKET_BUFFER;

	watcher->host = host;
	watcher->socket = mnl_socket_open2(NETLINK_ROUTE, SOCK_CLOEXEC | SOCK_NONBLOCK);
	if (!watcher->socket ||
	    mnl_socket_bind(watcher->socket, RTMGRP_LINK | RTMGRP_NEIGH, MNL_SOCKET_AUTOPID) < 0)
		return fail(error, "cannot listen to netlink: %s", strerror(errno));

	int descriptor = mnl_socket_get_fd(watcher->socket);
	setsockopt(descriptor, SOL_SOCKET, SO_RCVBUFFORCE, &size, sizeof size);
	watcher->readable =
		event_new(host->events, descriptor, EV_READ | EV_PERSIST, on_readable, watcher);
	event_add(watcher->readable, NULL);
	return true;
}

void watcher_stop(struct watcher *watcher)
{
	if (watcher->readable)
		event_free(watcher->readable);
	if (watcher->socket)
		mnl_socket_close(watcher->socket);
}
