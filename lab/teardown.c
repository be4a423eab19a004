#include "lab/teardown.h"

#include <errno.h>
#include <glob.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mount.h>
#include <sys/pidfd.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"
#include "lab/namespace.h"
#include "lab/patience.h"

enum { PROCESSES_A_ROUND = 512, MOST_ROUNDS = 64, GRACE_SECONDS = 3, KILL_SECONDS = 10 };

struct namespaces {
	glob_t mounts;
	struct stat *identities;
};

static void find_namespaces(const struct lab *lab, struct namespaces *found)
{
	glob(lab_namespace_path(lab, "*").text, 0, NULL, &found->mounts);
	found->identities = memory_zeroed(found->mounts.gl_pathc * sizeof *found->identities);
	for (size_t i = 0; i < found->mounts.gl_pathc; i++)
		stat(found->mounts.gl_pathv[i], &found->identities[i]);
}

/* `path` is a process's /proc/PID/ns/net. */
static bool is_inside(const struct namespaces *namespaces, const char *path)
{
	struct stat its;

	if (stat(path, &its) != 0)
		return false;
	for (size_t i = 0; i < namespaces->mounts.gl_pathc; i++)
		if (its.st_ino == namespaces->identities[i].st_ino &&
		    its.st_dev == namespaces->identities[i].st_dev)
			return true;
	return false;
}

/* Each pidfd is opened before its process is judged, so a reused ID is never signalled. */
static size_t open_processes(const struct namespaces *namespaces, int processes[PROCESSES_A_ROUND])
{
	glob_t all = {0};
	size_t count = 0;

	glob("/proc/[0-9]*/ns/net", GLOB_NOSORT, NULL, &all);
	for (size_t i = 0; i < all.gl_pathc && count < PROCESSES_A_ROUND; i++) {
		int process = pidfd_open(strtol(all.gl_pathv[i] + strlen("/proc/"), NULL, 10), 0);
		if (process < 0)
			continue;
		if (is_inside(namespaces, all.gl_pathv[i]))
			processes[count++] = process;
		else
			close(process);
	}
	globfree(&all);
	return count;
}

/* Returns true if they all ended in time. */
static bool signal_and_wait(const int processes[], size_t count, int number, int seconds)
{
	enum { POLL_MS = 100 };
	time_t deadline = lab_deadline(seconds);

	for (size_t i = 0; i < count; i++)
		pidfd_send_signal(processes[i], number, NULL, 0);
	for (size_t i = 0; i < count; i++)
		while (poll(&(struct pollfd){processes[i], POLLIN}, 1, POLL_MS) <= 0)
			if (lab_deadline(0) > deadline)
				return false;
	return true;
}

bool lab_end_process(pid_t id, struct error *error)
{
	int process = pidfd_open(id, 0);

	if (process < 0)
		return errno == ESRCH ||
		       fail(error, "cannot end process %d: %s", id, strerror(errno));
	bool ended = signal_and_wait(&process, 1, SIGTERM, GRACE_SECONDS) ||
	             signal_and_wait(&process, 1, SIGKILL, KILL_SECONDS);
	close(process);
	return ended || fail(error, "process %d outlasts SIGKILL; try again", id);
}

/* A process may start another as it ends, so this goes on until a search finds none. */
static bool end_processes(const struct namespaces *namespaces, struct error *error)
{
	int processes[PROCESSES_A_ROUND];
	bool ended = true;

	for (int round = 0; ended && round < MOST_ROUNDS; round++) {
		size_t count = open_processes(namespaces, processes);
		if (!count)
			return true;
		ended = (!round && signal_and_wait(processes, count, SIGTERM, GRACE_SECONDS)) ||
		        signal_and_wait(processes, count, SIGKILL, KILL_SECONDS);
		for (size_t i = 0; i < count; i++)
			close(processes[i]);
	}
	return fail(error, "some of the lab's processes outlast SIGKILL; run down again");
}

static bool remove_namespaces(const struct namespaces *namespaces, struct error *error)
{
	for (size_t i = 0; i < namespaces->mounts.gl_pathc; i++) {
		const char *path = namespaces->mounts.gl_pathv[i];
		/* EINVAL: a start was killed before it mounted this one. */
		if (umount2(path, MNT_DETACH | UMOUNT_NOFOLLOW) != 0 && errno != EINVAL)
			return fail(error, "cannot unmount %s: %s", path, strerror(errno));
	}
	return true;
}

bool lab_tear_down(const struct lab *lab, struct error *error)
{
	struct namespaces namespaces = {0};
	bool removed;

	find_namespaces(lab, &namespaces);
	if (is_inside(&namespaces, "/proc/self/ns/net"))
		removed = fail(error, "this command runs inside lab '%s'; leave the node first",
		               lab->name);
	else
		removed = end_processes(&namespaces, error) &&
		          remove_namespaces(&namespaces, error) && lab_remove_folder(lab, error);
	globfree(&namespaces.mounts);
	free(namespaces.identities);
	return removed;
}
