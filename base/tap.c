#include "base/tap.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/if_tun.h>
#include <net/if.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum { BUSY_ATTEMPTS = 20, BUSY_PAUSE_MICROSECONDS = 25000 };

static bool attach(int descriptor, struct ifreq *request)
{
	/* An interface of a process that was just killed takes a moment to go. */
	for (int attempt = 1; ioctl(descriptor, TUNSETIFF, request) < 0; attempt++) {
		if (errno != EBUSY || attempt == BUSY_ATTEMPTS)
			return false;
		usleep(BUSY_PAUSE_MICROSECONDS);
	}
	return true;
}

bool tap_create(const char *name, int *descriptors, unsigned queues, struct error *error)
{
	struct ifreq request = {0};

	snprintf(request.ifr_name, sizeof request.ifr_name, "%s", name);
	for (unsigned queue = 0; queue < queues; queue++) {
		request.ifr_flags =
			(short)(IFF_TAP | IFF_NO_PI | (queues > 1 ? IFF_MULTI_QUEUE : 0) |
		                (queue ? 0 : IFF_TUN_EXCL));
		descriptors[queue] = open("/dev/net/tun", O_RDWR | O_CLOEXEC | O_NONBLOCK);
		if (descriptors[queue] >= 0 && attach(descriptors[queue], &request))
			continue;
		if (errno == EBUSY)
			error_set(error,
			          "an interface named %s exists already; choose another name",
			          name);
		else
			error_set(error,
			          "cannot create the interface %s: %s; lsrd needs root and "
			          "/dev/net/tun",
			          name, strerror(errno));
		for (unsigned i = 0; i <= queue; i++) {
			if (descriptors[i] >= 0)
				close(descriptors[i]);
			descriptors[i] = -1;
		}
		return false;
	}
	return true;
}

bool tap_exists(int descriptor)
{
	struct ifreq request = {0};

	return ioctl(descriptor, TUNGETIFF, &request) == 0;
}

bool tap_is_up(int descriptor)
{
	struct pollfd probe = {descriptor, POLLOUT};

	return poll(&probe, 1, 0) == 1 && probe.revents == POLLOUT; /* writable only while up */
}

unsigned tap_index(int descriptor)
{
	struct ifreq request = {0};

	return ioctl(descriptor, TUNGETIFF, &request) == 0 ? if_nametoindex(request.ifr_name) : 0;
}

void tap_set_carrier(int descriptor, bool carrier)
{
	int value = carrier;

	ioctl(descriptor, TUNSETCARRIER, &value);
}
