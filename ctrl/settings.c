#include "ctrl/settings.h"

#include "base/quantity.h"
#include "ctrl/model/draft.h"
#include "dp/dataplane.h"

enum { FORMAT_VERSION = 1, MEGABYTE = 1 << 20, LEAST_MEMORY = 64 * MEGABYTE };

#define MOST_MEMORY (256ull << 30)

const char *const ttl_models[] = {[TTL_UNIFORM] = "uniform", [TTL_PIPE] = "pipe", NULL};

static bool check_router(void *object, struct error *error)
{
	const struct router_settings *router = object;

	if (router->version > FORMAT_VERSION)
		return fail(
			error,
			"version: format %u is newer than this lsrd, which reads %d; upgrade lsrd",
			router->version, FORMAT_VERSION);
	return !router->router_id || ipv4_is_unicast(router->router_id) ||
	       fail(error, "router-id: %s cannot be a host's address; give a unicast one",
	            ipv4_text(router->router_id).text);
}

const struct kind router_kind = {
	.id = KIND_ROUTER,
	.name = "router",
	.plural = "router",
	.help = "the router's own settings",
	.form = FORM_TOP,
	.size = sizeof(struct router_settings),
	.defaults = &(struct router_settings){.version = FORMAT_VERSION, .hostname = "lsrd"},
	.keys =
		(const struct key[]){
			{KEY("version", VALUE_NUMBER, struct router_settings, version,
                             "the file's format"),
                         .min = 1, .flags = KEY_SHOWN},
			{KEY("hostname", VALUE_TEXT, struct router_settings, hostname,
                             "the name in the prompt"),
                         .max = 253, .flags = KEY_SHOWN},
			{KEY("router-id", VALUE_ADDRESS, struct router_settings, router_id,
                             "its identity, and a local /32 address")},
			{KEY("ttl", VALUE_CHOICE, struct router_settings, ttl,
                             "the TTL model, where an entry names none"),
                         .choices = ttl_models, .flags = KEY_SHOWN},
			{0},
		},
	.limit = 1,
	.structural = true,
	.tenants = TENANTS_SEE,
	.check = check_router,
};

static bool check_dataplane(void *object, struct error *error)
{
	struct dataplane_settings *settings = object;

	if (settings->cores.count && settings->workers &&
	    settings->workers != settings->cores.count)
		return fail(error, "cores makes %u workers, not %u; remove workers",
		            settings->cores.count, settings->workers);
	if (settings->memory <= MOST_MEMORY / MEGABYTE)
		settings->memory *= MEGABYTE;
	return !settings->memory || settings->memory >= LEAST_MEMORY ||
	       fail(error, "memory: %s is too little; give at least %s",
	            size_text(settings->memory).text, size_text(LEAST_MEMORY).text);
}

const struct kind dataplane_kind = {
	.id = KIND_DATAPLANE,
	.name = "dataplane",
	.plural = "dataplane",
	.help = "workers and memory",
	.form = FORM_GROUP,
	.size = sizeof(struct dataplane_settings),
	.keys =
		(const struct key[]){
			{KEY("cores", VALUE_NUMBER, struct dataplane_settings, cores,
                             "a CPU for each worker"),
                         .max = 1023, .list_limit = DATAPLANE_MAX_WORKERS},
			{KEY("workers", VALUE_NUMBER, struct dataplane_settings, workers,
                             "how many unpinned workers"),
                         .min = 1, .max = DATAPLANE_MAX_WORKERS},
			{KEY("busy-poll", VALUE_BOOLEAN, struct dataplane_settings, busy_poll,
                             "never sleep when idle"),
                         .flags = KEY_SHOWN},
			{KEY("hugepages", VALUE_CHOICE, struct dataplane_settings, hugepages,
                             "whether to use hugepages"),
                         .flags = KEY_SHOWN,
                         .choices = (const char *const[]){"auto", "true", "false", NULL}},
			{KEY("memory", VALUE_SIZE, struct dataplane_settings, memory,
                             "for buffers and lookup tables"),
                         .min = 1, .max = MOST_MEMORY},
			{0},
		},
	.limit = 1,
	.fixed = true,
	.check = check_dataplane,
};
