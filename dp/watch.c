#include "dp/watch.h"

#include <sys/epoll.h>
#include <unistd.h>

#include "dp/core.h"

enum { EVENTS_AT_ONCE = 8 };

void watch_start(struct dataplane *dataplane, struct watch *watch)
{
	epoll_ctl(dataplane->epoll, EPOLL_CTL_ADD, watch->descriptor,
	          &(struct epoll_event){EPOLLIN, {.ptr = watch}});
}

void watch_end(struct dataplane *dataplane, struct watch *watch)
{
	epoll_ctl(dataplane->epoll, EPOLL_CTL_DEL, watch->descriptor, NULL);
	close(watch->descriptor);
}

int dataplane_descriptor(const struct dataplane *dataplane)
{
	return dataplane->epoll;
}

bool dataplane_service(struct dataplane *dataplane)
{
	struct epoll_event event;

	dataplane->links_changed = false;
	/* One at a time, as serving one may end another. The host path comes round only once. */
	for (int i = 0; i < EVENTS_AT_ONCE && epoll_wait(dataplane->epoll, &event, 1, 0) == 1;
	     i++) {
		struct watch *watch = event.data.ptr;
		bool last = watch == &dataplane->host_path.doorbell;
		watch->readable(watch);
		if (last)
			break;
	}
	return dataplane->links_changed;
}
