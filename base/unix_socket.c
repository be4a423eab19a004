#include "base/unix_socket.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

static bool make_address(const char *path, struct sockaddr_un *address, struct error *error)
{
	*address = (struct sockaddr_un){.sun_family = AF_UNIX};
	if (!*path || strlen(path) >= sizeof address->sun_path)
		return fail(error, "a socket's path takes 1 to %zu bytes, unlike '%s'",
		            sizeof address->sun_path - 1, path);
	memcpy(address->sun_path, path, strlen(path));
	return true;
}

/* False if anything but a dead socket is there. */
static bool remove_stale(const char *path, int type, struct error *error)
{
	struct sockaddr_un address;
	struct stat status;

	if (!make_address(path, &address, error))
		return false;
	if (lstat(path, &status) < 0)
		return true;
	if (!S_ISSOCK(status.st_mode))
		return fail(error, "%s exists and is not a socket; choose another path", path);

	int probe = socket(AF_UNIX, type | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
	bool dead = connect(probe, (struct sockaddr *)&address, sizeof address) < 0 &&
	            errno == ECONNREFUSED;
	close(probe);
	if (!dead)
		return fail(error, "another program is serving %s; stop it, or choose another path",
		            path);
	return unlink(path) == 0 ||
	       fail(error, "cannot remove the old %s: %s", path, strerror(errno));
}

int unix_socket_listen(const char *path, int type, mode_t mode, uid_t owner, gid_t group,
                       struct error *error)
{
	struct sockaddr_un address;

	if (!make_address(path, &address, error) || !remove_stale(path, type, error))
		return -1;
	int listener = socket(AF_UNIX, type | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
	/* The mode comes from the mask, as a chmod by path could be led elsewhere by a link. */
	mode_t mask = umask(~mode & 0777);
	bool bound =
		listener >= 0 && bind(listener, (struct sockaddr *)&address, sizeof address) == 0;
	umask(mask);
	if (bound && lchown(path, owner, group) == 0 && listen(listener, SOMAXCONN) == 0)
		return listener;
	error_set(error,
	          "cannot listen on %s: %s; choose a path in a folder that exists and that "
	          "lsrd may write",
	          path, strerror(errno));
	if (bound)
		unlink(path);
	if (listener >= 0)
		close(listener);
	return -1;
}
