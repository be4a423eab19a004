#include "lab/namespace.h"

#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <string.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"

static const char own_namespace[] = "/proc/self/ns/net";

struct lab_path lab_namespace_path(const struct lab *lab, const char *name)
{
	return lab_path(lab, "/net/%s", name);
}

/* A new namespace inherits the machine's IPv4 settings, and IPv6 would chatter in captures. */
static bool reset_settings(void)
{
	static const char *const settings[][2] = {
		{"ipv4/ip_forward", "0"},
		{"ipv4/conf/all/rp_filter", "0"},
		{"ipv4/conf/default/rp_filter", "0"},
		{"ipv6/conf/default/addr_gen_mode", "1"},
	};
	bool written = true;

	for (size_t i = 0; written && i < ARRAY_SIZE(settings); i++) {
		int file = open(short_text("/proc/sys/net/%s", settings[i][0]).text,
		                O_WRONLY | O_CLOEXEC);
		if (file < 0)
			continue; /* no IPv6, or a container that keeps /proc/sys read-only */
		written = write(file, settings[i][1], 1) == 1;
		close(file);
	}
	return written;
}

bool lab_namespace_create(const struct lab *lab, const char *name, struct error *error)
{
	struct lab_path path = lab_namespace_path(lab, name);
	int home = open(own_namespace, O_RDONLY | O_CLOEXEC);

	if (home < 0)
		return fail(error, "cannot open %s: %s; mount /proc", own_namespace,
		            strerror(errno));
	bool created = mknod(path.text, S_IFREG | 0400, 0) == 0 && unshare(CLONE_NEWNET) == 0 &&
	               mount(own_namespace, path.text, "none", MS_BIND, NULL) == 0 &&
	               reset_settings();
	if (!created)
		error_set(
			error,
			"cannot create a network namespace: %s; a container needs to be privileged",
			strerror(errno));
	if (setns(home, CLONE_NEWNET) != 0 && created)
		created = fail(error, "cannot leave a new namespace: %s", strerror(errno));
	close(home);
	return created;
}

bool lab_namespace_join(const char *path, struct error *error)
{
	int file = open(path, O_RDONLY | O_CLOEXEC);
	bool joined = file >= 0 && setns(file, CLONE_NEWNET) == 0;

	if (!joined)
		error_set(error, "cannot enter %s: %s; take the lab down and up again", path,
		          strerror(errno));
	if (file >= 0)
		close(file);
	return joined;
}

/* Where the machine lacks one of these files, the C library's default does as well as ours. */
static bool mount_names(const struct lab *lab)
{
	static const char *const files[] = {"/etc/hosts", "/etc/host.conf", "/etc/resolv.conf",
	                                    "/etc/nsswitch.conf"};

	for (size_t i = 0; i < ARRAY_SIZE(files); i++)
		if (mount(lab_path(lab, "%s", files[i]).text, files[i], "none", MS_BIND, NULL) !=
		            0 &&
		    errno != ENOENT)
			return false;
	/* The machine's name cache would answer in place of the files. */
	return mount("none", "/run/nscd", "tmpfs", MS_RDONLY, NULL) == 0 || errno == ENOENT;
}

/* /sys/class/net shows the namespace of whoever mounted it. */
static bool mount_sysfs(void)
{
	umount2("/sys", MNT_DETACH);
	return mount("sysfs", "/sys", "sysfs", 0, NULL) == 0;
}

bool lab_node_enter(const struct lab *lab, const struct lab_node *node, struct error *error)
{
	if (!lab_namespace_join(lab_namespace_path(lab, node->name).text, error))
		return false;
	/* As a slave, the new mount namespace passes nothing back to the machine. */
	if (unshare(CLONE_NEWNS | CLONE_NEWUTS) != 0 ||
	    mount("none", "/", "none", MS_REC | MS_SLAVE, NULL) != 0 ||
	    sethostname(node->name, strlen(node->name)) != 0 || !mount_names(lab) || !mount_sysfs())
		return fail(error, "cannot enter %s: %s; a container needs to be privileged",
		            node->name, strerror(errno));
	return true;
}
