/* The rest of ctrl/host.h: the clock, Linux's routes and neighbours, and the file. */
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/log.h"
#include "base/text_file.h"
#include "daemon/daemon.h"

uint64_t host_now(struct host *host)
{
	struct timespec now;

	(void)host;
	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000000000ull + now.tv_nsec;
}

uint32_t host_calendar(struct host *host)
{
	(void)host;
	return time(NULL);
}

uint32_t host_random(struct host *host)
{
	(void)host;
	return arc4random();
}

void host_log(struct host *host, enum log_level level, const char *message)
{
	(void)host;
	log_message(level, "%s", message);
}

void host_route_set(struct host *host, struct prefix prefix, const struct path *paths,
                    unsigned path_count, unsigned mtu)
{
	struct netlink_next_hop next_hops[DATAPLANE_MAX_PATHS];
	unsigned count = 0;

	for (unsigned i = 0; i < path_count; i++) {
		const struct host_tap *tap = &host->taps[paths[i].port];
		if (tap->index)
			next_hops[count++] = (struct netlink_next_hop){
				tap->index, paths[i].via, tap->settings.address.length == 32};
	}
	if (count)
		netlink_route_set(&host->netlink, prefix, next_hops, count, mtu);
}

void host_route_delete(struct host *host, struct prefix prefix)
{
	netlink_route_delete(&host->netlink, prefix);
}

void host_neighbor_set(struct host *host, unsigned port, uint32_t address, const struct mac *mac)
{
	unsigned index = host->taps[port].index;

	if (index && mac)
		netlink_neighbor_set(&host->netlink, index, address, mac);
	else if (index)
		netlink_neighbor_delete(&host->netlink, index, address);
}

void host_resolve_neighbor(void *context, unsigned port, uint32_t address)
{
	struct host *host = context;

	if (host->taps[port].index)
		netlink_neighbor_set(&host->netlink, host->taps[port].index, address, NULL);
}

const char *host_config_path(struct host *host)
{
	return host->config_path;
}

char *host_config_read(struct host *host, struct error *error)
{
	return text_file_read(host->config_path, error);
}

bool host_config_write(struct host *host, const char *text, struct error *error)
{
	return text_file_write(host->config_path, text, error);
}

void host_flush(struct host *host)
{
	int failure = netlink_flush(&host->netlink);

	if (failure)
		log_warning("Linux refused a route or neighbour: %s", strerror(failure));
}
