#include "dp/port/interface.h"

#include <linux/ethtool.h>
#include <linux/if_packet.h>
#include <linux/sockios.h>
#include <net/if.h>
#include <net/if_arp.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <unistd.h>

/* By index, since the interface may be renamed while we use it. */
static bool control(const struct interface *interface, unsigned long command, struct ifreq *request)
{
	struct ifreq named = {.ifr_ifindex = interface->index};

	if (ioctl(interface->socket, SIOCGIFNAME, &named) < 0)
		return false;
	memcpy(request->ifr_name, named.ifr_name, IFNAMSIZ);
	return ioctl(interface->socket, command, request) == 0;
}

static bool ethtool(const struct interface *interface, void *command)
{
	return control(interface, SIOCETHTOOL, &(struct ifreq){.ifr_data = command});
}

/* Sets or clears bits of an ethtool value, and returns those that changed. */
static uint32_t switch_bits(const struct interface *interface, uint32_t get, uint32_t set,
                            uint32_t bits, bool on)
{
	struct ethtool_value value = {.cmd = get};

	if (!ethtool(interface, &value))
		return 0;
	uint32_t changed = (on ? ~value.data : value.data) & bits;
	value = (struct ethtool_value){.cmd = set, .data = value.data ^ changed};
	return changed && ethtool(interface, &value) ? changed : 0;
}

bool interface_open(struct interface *interface, struct port *port, struct error *error)
{
	const char *name = port->device.device;
	struct ifreq request = {0};

	*interface = (struct interface){.index = (int)if_nametoindex(name), .socket = -1};
	if (!interface->index)
		return fail(error, "there is no interface %s; 'ip link' lists them", name);
	interface->socket = socket(AF_PACKET, SOCK_RAW | SOCK_CLOEXEC, 0);
	if (interface->socket < 0)
		return fail(error, "cannot use %s: %s; run lsrd as root", name, strerror(errno));
	if (!control(interface, SIOCGIFHWADDR, &request) ||
	    request.ifr_hwaddr.sa_family != ARPHRD_ETHER)
		return fail(error, "%s is not an Ethernet interface; name one that is", name);
	memcpy(&interface->mac, request.ifr_hwaddr.sa_data, sizeof interface->mac);
	if (mac_is_zero(port->mac))
		port->mac = interface->mac;
	return true;
}

bool interface_prepare(struct interface *interface, const struct port *port, struct error *error)
{
	const char *name = port->device.device;
	struct packet_mreq promiscuous = {.mr_ifindex = interface->index,
	                                  .mr_type = PACKET_MR_PROMISC};
	struct ifreq request = {0};
	int mtu = (int)port_largest_mtu(port);

	if (control(interface, SIOCGIFMTU, &request) && request.ifr_mtu < mtu) {
		if (!control(interface, SIOCSIFMTU, &(struct ifreq){.ifr_mtu = mtu}))
			return fail(error,
			            "%s will not take an MTU of %d (%s); lower mtu and mpls-mtu "
			            "to %d",
			            name, mtu, strerror(errno), request.ifr_mtu);
		interface->former_mtu = request.ifr_mtu;
	}
	interface->offloads = switch_bits(interface, ETHTOOL_GFLAGS, ETHTOOL_SFLAGS,
	                                  ETH_FLAG_RXVLAN | ETH_FLAG_LRO, false);
	interface->gro = port->device.type == PORT_AF_PACKET && /* XDP comes before it */
	                 switch_bits(interface, ETHTOOL_GGRO, ETHTOOL_SGRO, 1, false);
	setsockopt(interface->socket, SOL_PACKET, PACKET_ADD_MEMBERSHIP, &promiscuous,
	           sizeof promiscuous);
	if (control(interface, SIOCGIFFLAGS, &request) && !(request.ifr_flags & IFF_UP)) {
		request.ifr_flags |= IFF_UP;
		if (!control(interface, SIOCSIFFLAGS, &request))
			return fail(error, "cannot bring %s up: %s", name, strerror(errno));
	}
	return true;
}

void interface_close(struct interface *interface)
{
	if (interface->socket < 0)
		return;
	if (interface->former_mtu)
		control(interface, SIOCSIFMTU, &(struct ifreq){.ifr_mtu = interface->former_mtu});
	switch_bits(interface, ETHTOOL_GFLAGS, ETHTOOL_SFLAGS, interface->offloads, true);
	switch_bits(interface, ETHTOOL_GGRO, ETHTOOL_SGRO, interface->gro, true);
	close(interface->socket);
}

void interface_poll(const struct interface *interface, struct port_status *status)
{
	struct ethtool_value link = {.cmd = ETHTOOL_GLINK};
	struct ifreq request = {0};

	status->lost = !control(interface, SIOCGIFFLAGS, &request);
	if (status->lost)
		status->reason = "the interface is gone";
	else if (!(request.ifr_flags & IFF_UP))
		status->reason = "the interface is administratively down";
	else /* ethtool knows at once; the flag may follow a second later */
		status->up =
			ethtool(interface, &link) ? link.data : request.ifr_flags & IFF_RUNNING;
	if (!status->up && !status->reason)
		status->reason = "no carrier";
}

unsigned interface_queue_count(const struct interface *interface)
{
	struct ethtool_channels channels = {.cmd = ETHTOOL_GCHANNELS};

	return ethtool(interface, &channels)
	               ? RTE_MAX(channels.combined_count + channels.rx_count, 1u)
	               : 1;
}
