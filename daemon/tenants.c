/* The switchlets' own API sockets. */
#include <grp.h>
#include <pwd.h>
#include <sys/stat.h>
#include <uthash.h>

#include "base/memory.h"
#include "base/quantity.h"
#include "daemon/api_server.h"

struct tenant {
	UT_hash_handle hh;
	struct name switchlet;
	char *path;
	struct api_server *server;
};

static struct tenant *find(const struct host *host, const char *switchlet)
{
	struct tenant *tenant;

	HASH_FIND_STR(host->tenants, switchlet, tenant);
	return tenant;
}

void host_tenant_socket_delete(struct host *host, const char *switchlet)
{
	struct tenant *tenant = find(host, switchlet);

	if (!tenant)
		return;
	api_server_close(tenant->server);
	HASH_DELETE(hh, host->tenants, tenant);
	free(tenant->path);
	free(tenant);
}

void host_tenant_sockets_close(struct host *host)
{
	while (host->tenants)
		host_tenant_socket_delete(host, host->tenants->switchlet.text);
}

static bool find_account(const char *name, bool group, unsigned *id, struct error *error)
{
	uint64_t number = (unsigned)-1;
	bool numeric = !name || number_parse(name, 0, UINT32_MAX - 1, &number, error);
	const struct passwd *user = numeric || group ? NULL : getpwnam(name);
	const struct group *team = numeric || !group ? NULL : getgrnam(name);

	*id = user ? user->pw_uid : team ? team->gr_gid : number;
	return numeric || user || team ||
	       fail(error, "there is no %s %s on this machine; give one that exists, or a number",
	            group ? "group" : "user", name);
}

static bool same_file(const char *a, const char *b)
{
	struct stat first, second;

	return lstat(a, &first) == 0 && lstat(b, &second) == 0 && first.st_dev == second.st_dev &&
	       first.st_ino == second.st_ino;
}

/* No two switchlets end up with one path, so another that has it is about to give it up. */
static void vacate(struct host *host, const struct tenant *claimant, const char *path)
{
	const struct tenant *holder = host->tenants;

	while (holder && strcmp(holder->path, path) != 0)
		holder = holder->hh.next;
	if (!holder && claimant && same_file(claimant->path, path))
		holder = claimant;
	if (holder)
		host_tenant_socket_delete(host, holder->switchlet.text);
}

bool host_tenant_socket_set(struct host *host, const char *switchlet,
                            const struct tenant_socket *socket, struct error *error)
{
	struct api_settings settings = {.mode = socket->mode,
	                                .tenant = name_of(switchlet),
	                                .request_rate = socket->request_rate};
	struct tenant *tenant = find(host, switchlet);

	if (!find_account(socket->owner, false, &settings.owner, error) ||
	    !find_account(socket->group, true, &settings.group, error))
		return false;
	if (tenant && api_server_adjust(tenant->server, socket->path, &settings))
		return true;
	vacate(host, tenant, socket->path);

	struct api_server *server = api_server_open(host, socket->path, &settings, error);
	if (!server)
		return false;
	/* Whoever has lost access loses the connection too, but not to a change that is refused. */
	host_tenant_socket_delete(host, switchlet);
	tenant = memory_zeroed(sizeof *tenant);
	tenant->path = memory_string(socket->path);
	tenant->switchlet = settings.tenant;
	tenant->server = server;
	HASH_ADD_STR(host->tenants, switchlet.text, tenant);
	return true;
}
