#include "lab/lab.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/text_file.h"
#include "lab/plan/file.h"
#include "lab/plan/names.h"

struct lab_path lab_path(const struct lab *lab, const char *format, ...)
{
	struct lab_path path;
	va_list arguments;
	/* Labs share no parent folder, so the last one to go has none to tidy. */
	int length = snprintf(path.text, sizeof path.text, "/run/lsr-lab.%s", lab->name);

	va_start(arguments, format);
	vsnprintf(path.text + length, sizeof path.text - length, format, arguments);
	va_end(arguments);
	return path;
}

struct lab_path lab_router_path(const struct lab *lab, const struct lab_node *router,
                                const char *file)
{
	return lab_path(lab, "/routers/%s/%s", router->name, file);
}

struct short_text lab_command_text(const struct lab *lab, const char *command)
{
	return strcmp(lab->name, LAB_DEFAULT_NAME) == 0
	               ? short_text("lsr-lab %s", command)
	               : short_text("lsr-lab --name %s %s", lab->name, command);
}

bool lab_require_root(struct error *error)
{
	return geteuid() == 0 || fail(error, "network namespaces need root; run this with sudo");
}

bool lab_lock(struct lab *lab, int mode)
{
	struct lab_path folder = lab_path(lab, "/");
	struct stat held, current;

	while ((lab->lock = open(folder.text, O_RDONLY | O_DIRECTORY | O_CLOEXEC)) >= 0) {
		if (flock(lab->lock, mode) != 0)
			return false;
		/* A `down` that held the lock first has removed the folder that was opened. */
		if (fstat(lab->lock, &held) == 0 && stat(folder.text, &current) == 0 &&
		    held.st_ino == current.st_ino)
			return true;
		close(lab->lock);
	}
	return false;
}

static bool make_folder(struct lab_path path, struct error *error)
{
	return mkdir(path.text, 0700) == 0 ||
	       fail(error, "cannot create %s: %s", path.text, strerror(errno));
}

bool lab_claim(struct lab *lab, struct error *error)
{
	struct lab_path folder = lab_path(lab, "/");

	if (make_folder(folder, error))
		return lab_lock(lab, LOCK_EX) ||
		       fail(error, "lab '%s' was taken down as it started; try again", lab->name);
	if (access(folder.text, F_OK) == 0)
		error_set(error, "lab '%s' is already up; run '%s' first, or choose another --name",
		          lab->name, lab_command_text(lab, "down").text);
	return false;
}

static bool write_file(const struct lab *lab, const char *name, const char *text,
                       struct error *error)
{
	struct lab_path path = lab_path(lab, "/%s", name);

	/* Programs in a node read etc/ after they give up root; the folder keeps others out. */
	return text_file_write(path.text, text, error) &&
	       (chmod(path.text, 0644) == 0 ||
	        fail(error, "cannot make %s readable: %s", path.text, strerror(errno)));
}

bool lab_furnish(const struct lab *lab, const char *text, struct error *error)
{
	char *hosts = lab_hosts_text(lab->topology);
	bool furnished = make_folder(lab_path(lab, "/net"), error) &&
	                 make_folder(lab_path(lab, "/etc"), error) &&
	                 make_folder(lab_path(lab, "/routers"), error) &&
	                 write_file(lab, "file.lab", text, error) &&
	                 write_file(lab, "etc/hosts", hosts, error) &&
	                 write_file(lab, "etc/host.conf", "multi off\n", error) &&
	                 write_file(lab, "etc/resolv.conf", "nameserver 127.0.0.1\n", error) &&
	                 write_file(lab, "etc/nsswitch.conf", "hosts: files\n", error);

	free(hosts);
	for (size_t i = 0; furnished && i < lab->topology->router_count; i++)
		furnished = make_folder(lab_router_path(lab, &lab->topology->nodes[i], ""), error);
	return furnished;
}

bool lab_mark_started(const struct lab *lab, struct error *error)
{
	return write_file(lab, "started", "", error);
}

bool lab_open(struct lab *lab, struct error *error)
{
	struct lab_path path = lab_path(lab, "/file.lab");

	if (!lab_require_root(error))
		return false;
	if (!lab_lock(lab, LOCK_SH))
		return fail(error, "no lab named '%s' is up; start it with '%s'", lab->name,
		            lab_command_text(lab, "up FILE").text);
	if (access(lab_path(lab, "/started").text, F_OK) != 0)
		return fail(error, "lab '%s' never finished starting; clear it with '%s'",
		            lab->name, lab_command_text(lab, "down").text);
	char *text = text_file_read(path.text, error);
	lab->topology = text ? lab_parse(text, error) : NULL;
	free(text);
	if (!lab->topology) {
		error_locate(error, path.text);
		error->line = 0;
	}
	return lab->topology;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
	(void)status, (void)type, (void)walk;
	return remove(path);
}

bool lab_remove_folder(const struct lab *lab, struct error *error)
{
	enum { OPEN_FOLDERS = 16 };
	struct lab_path folder = lab_path(lab, "/");

	return nftw(folder.text, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS | FTW_MOUNT) ==
	               0 ||
	       fail(error, "cannot remove %s: %s", folder.text, strerror(errno));
}

void lab_close(struct lab *lab)
{
	if (lab->lock >= 0)
		close(lab->lock);
	lab_topology_free(lab->topology);
	*lab = (struct lab){.name = lab->name, .lock = -1};
}
