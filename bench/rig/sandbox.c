#include "bench/rig/sandbox.h"

#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <string.h>
#include <sys/mount.h>
#include <unistd.h>

#include "base/text.h"

enum { NAMESPACES = CLONE_NEWNET | CLONE_NEWNS };

static bool privileged;

static bool write_setting(const char *path, const char *text)
{
	int file = open(path, O_WRONLY | O_CLOEXEC);

	if (file < 0)
		return false;

	bool written = write(file, text, strlen(text)) >= 0;

	close(file);
	return written;
}

static bool unshare_as_user(void)
{
	struct short_text users = short_text("0 %u 1", geteuid());
	struct short_text groups = short_text("0 %u 1", getegid());

	return unshare(CLONE_NEWUSER | NAMESPACES) == 0 &&
	       write_setting("/proc/self/setgroups", "deny") &&
	       write_setting("/proc/self/uid_map", users.text) &&
	       write_setting("/proc/self/gid_map", groups.text);
}

bool sandbox_enter(struct error *error)
{
	privileged = unshare(NAMESPACES) == 0;
	if (!privileged && !unshare_as_user())
		return fail(error, "cannot make a network namespace: %s; run as root",
		            strerror(errno));
	if (mount("none", "/", NULL, MS_REC | MS_PRIVATE, NULL) < 0 ||
	    mount("lsr-bench", SANDBOX_FOLDER, "tmpfs", 0, "mode=0700") < 0)
		return fail(error, "cannot mount a private %s: %s; run as root", SANDBOX_FOLDER,
		            strerror(errno));
	return true;
}

bool sandbox_renew_network(struct error *error)
{
	return unshare(CLONE_NEWNET) == 0 ||
	       fail(error, "cannot make a network namespace: %s", strerror(errno));
}

bool sandbox_is_privileged(void)
{
	return privileged;
}
