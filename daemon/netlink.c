#include "daemon/netlink.h"

#include <arpa/inet.h>
#include <errno.h>
#include <linux/if.h>
#include <linux/rtnetlink.h>
#include <string.h>

#include "base/log.h"

/* These tell our routes from everyone else's, and let a management route win over ours. */
enum { ROUTE_PROTOCOL = 201, ROUTE_METRIC = 2000 };

enum { LONGEST_MESSAGE = 256 };

bool netlink_open(struct netlink *netlink, struct error *error)
{
	netlink->socket = mnl_socket_open2(NETLINK_ROUTE, SOCK_CLOEXEC | SOCK_NONBLOCK);
	if (!netlink->socket || mnl_socket_bind(netlink->socket, 0, MNL_SOCKET_AUTOPID) < 0)
		return fail(error, "cannot open netlink: %s", strerror(errno));
	return true;
}

void netlink_close(struct netlink *netlink)
{
	if (netlink->socket)
		mnl_socket_close(netlink->socket);
}

/* Deleting what is gone already, with its interface for instance, is no failure. */
static int failure_of(const struct nlmsghdr *answer)
{
	const struct nlmsgerr *report = mnl_nlmsg_get_payload(answer);

	if (answer->nlmsg_type != NLMSG_ERROR)
		return 0;
	unsigned type = report->msg.nlmsg_type;
	return type == RTM_DELROUTE || type == RTM_DELNEIGH || type == RTM_DELADDR ? 0
	                                                                           : -report->error;
}

int netlink_flush(struct netlink *netlink)
{
	_Alignas(struct nlmsghdr) char answer[2 * LONGEST_MESSAGE];
	int failure = 0;

	if (!netlink->queued)
		return 0;
	if (mnl_socket_sendto(netlink->socket, netlink->queue, netlink->queued) < 0)
		failure = errno;
	netlink->queued = 0;
	/* Linux has handled them all by now, and answers only those that failed. */
	for (ssize_t length;
	     (length = recv(mnl_socket_get_fd(netlink->socket), answer, sizeof answer, 0)) > 0 ||
	     errno == ENOBUFS;)
		if (length >= (ssize_t)mnl_nlmsg_size(sizeof(struct nlmsgerr)))
			failure = failure ?: failure_of((struct nlmsghdr *)answer);
	return failure;
}

static struct nlmsghdr *begin(struct netlink *netlink, uint16_t type, bool create,
                              const void *header, size_t size)
{
	if (netlink->queued + LONGEST_MESSAGE > sizeof netlink->queue) {
		int failure = netlink_flush(netlink);
		if (failure)
			log_warning("Linux refused a route or neighbour: %s", strerror(failure));
	}
	memset(netlink->queue + netlink->queued, 0, LONGEST_MESSAGE);
	struct nlmsghdr *message = mnl_nlmsg_put_header(netlink->queue + netlink->queued);
	message->nlmsg_type = type;
	message->nlmsg_flags = NLM_F_REQUEST | (create ? NLM_F_CREATE | NLM_F_REPLACE : 0);
	memcpy(mnl_nlmsg_put_extra_header(message, size), header, size);
	return message;
}

void netlink_link_set(struct netlink *netlink, unsigned index, const struct mac *mac, unsigned mtu,
                      bool arp)
{
	struct ifinfomsg link = {.ifi_index = (int)index,
	                         .ifi_flags = IFF_UP | (arp ? 0 : IFF_NOARP),
	                         .ifi_change = IFF_UP | IFF_NOARP};
	struct nlmsghdr *message = begin(netlink, RTM_SETLINK, false, &link, sizeof link);

	if (mac)
		mnl_attr_put(message, IFLA_ADDRESS, sizeof *mac, mac);
	mnl_attr_put_u32(message, IFLA_MTU, mtu);
	netlink->queued += message->nlmsg_len;
}

void netlink_address(struct netlink *netlink, bool add, unsigned index, struct prefix address)
{
	struct ifaddrmsg header = {
		.ifa_family = AF_INET, .ifa_prefixlen = address.length, .ifa_index = index};
	struct nlmsghdr *message =
		begin(netlink, add ? RTM_NEWADDR : RTM_DELADDR, add, &header, sizeof header);

	mnl_attr_put_u32(message, IFA_LOCAL, htonl(address.address));
	mnl_attr_put_u32(message, IFA_ADDRESS, htonl(address.address));
	netlink->queued += message->nlmsg_len;
}

static struct nlmsghdr *begin_route(struct netlink *netlink, uint16_t type, struct prefix prefix)
{
	struct rtmsg header = {.rtm_family = AF_INET,
	                       .rtm_dst_len = prefix.length,
	                       .rtm_table = RT_TABLE_MAIN,
	                       .rtm_protocol = ROUTE_PROTOCOL,
	                       .rtm_type = RTN_UNICAST};
	struct nlmsghdr *message =
		begin(netlink, type, type == RTM_NEWROUTE, &header, sizeof header);

	mnl_attr_put_u32(message, RTA_DST, htonl(prefix.address));
	mnl_attr_put_u32(message, RTA_PRIORITY, ROUTE_METRIC);
	return message;
}

void netlink_route_set(struct netlink *netlink, struct prefix prefix,
                       const struct netlink_next_hop *next_hops, unsigned count, unsigned mtu)
{
	struct nlmsghdr *message = begin_route(netlink, RTM_NEWROUTE, prefix);
	struct nlattr *all = mnl_attr_nest_start(message, RTA_MULTIPATH);

	for (unsigned i = 0; i < count; i++) {
		struct rtnexthop *next_hop = mnl_nlmsg_put_extra_header(message, sizeof *next_hop);
		next_hop->rtnh_ifindex = (int)next_hops[i].index;
		next_hop->rtnh_flags = next_hops[i].on_link ? RTNH_F_ONLINK : 0;
		mnl_attr_put_u32(message, RTA_GATEWAY, htonl(next_hops[i].via));
		next_hop->rtnh_len = (char *)mnl_nlmsg_get_payload_tail(message) - (char *)next_hop;
	}
	mnl_attr_nest_end(message, all);
	if (mtu) {
		struct nlattr *metrics = mnl_attr_nest_start(message, RTA_METRICS);
		mnl_attr_put_u32(message, RTAX_MTU, mtu);
		mnl_attr_nest_end(message, metrics);
	}
	netlink->queued += message->nlmsg_len;
}

void netlink_route_delete(struct netlink *netlink, struct prefix prefix)
{
	const struct nlmsghdr *message = begin_route(netlink, RTM_DELROUTE, prefix);

	netlink->queued += message->nlmsg_len;
}

static void neighbor(struct netlink *netlink, uint16_t type, unsigned index, uint32_t address,
                     const struct mac *mac)
{
	bool by_arp = type == RTM_NEWNEIGH && !mac;
	struct ndmsg header = {.ndm_family = AF_INET,
	                       .ndm_ifindex = (int)index,
	                       .ndm_state = mac ? NUD_PERMANENT : NUD_NONE,
	                       .ndm_flags = by_arp ? NTF_USE : 0};
	struct nlmsghdr *message =
		begin(netlink, type, type == RTM_NEWNEIGH, &header, sizeof header);

	mnl_attr_put_u32(message, NDA_DST, htonl(address));
	if (mac)
		mnl_attr_put(message, NDA_LLADDR, sizeof *mac, mac);
	netlink->queued += message->nlmsg_len;
}

void netlink_neighbor_set(struct netlink *netlink, unsigned index, uint32_t address,
                          const struct mac *mac)
{
	neighbor(netlink, RTM_NEWNEIGH, index, address, mac);
}

void netlink_neighbor_delete(struct netlink *netlink, unsigned index, uint32_t address)
{
	neighbor(netlink, RTM_DELNEIGH, index, address, NULL);
}
