/* lsrd: arguments, start-up, the event loop and the stop. */
#include <getopt.h>
#include <malloc.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>

#include "base/defaults.h"
#include "base/log.h"
#include "base/memory.h"
#include "ctrl/api/trace.h"
#include "ctrl/settings.h"
#include "daemon/api_server.h"
#include "daemon/watcher.h"
#include "dp/runtime.h"

enum { TICK_MICROSECONDS = 100000 };

static const char usage[] =
	"Usage: lsrd -c FILE [-s SOCKET] [--check]\n"
	"Runs a label switching router in the foreground. SIGHUP reloads; SIGTERM stops it.\n"
	"\n"
	"  -c, --config FILE    the configuration\n"
	"  -s, --socket SOCKET  where to serve the API (default " DEFAULT_SOCKET_PATH ")\n"
	"      --check          check the file and exit, touching nothing\n"
	"  -h, --help           show this\n"
	"      --version        show the version\n";

struct arguments {
	const char *config, *socket;
	bool check;
};

static void parse_arguments(int count, char **words, struct arguments *arguments)
{
	static const struct option options[] = {
		{"config", required_argument, NULL, 'c'}, {"socket", required_argument, NULL, 's'},
		{"check", no_argument, NULL, 'C'},        {"help", no_argument, NULL, 'h'},
		{"version", no_argument, NULL, 'V'},      {0}};
	int option;

	while ((option = getopt_long(count, words, "c:s:h", options, NULL)) != -1 &&
	       option != '?') {
		if (option == 'h' || option == 'V') {
			fputs(option == 'h' ? usage : "lsrd " LSRD_VERSION "\n", stdout);
			exit(EXIT_DONE);
		}
		if (option == 'C')
			arguments->check = true;
		else
			*(option == 'c' ? &arguments->config : &arguments->socket) = optarg;
	}
	if (option == -1 && optind == count && arguments->config)
		return;
	if (option == -1 && optind < count)
		fprintf(stderr, "lsrd: unexpected word '%s'\n", words[optind]);
	else if (option == -1)
		fputs("lsrd: no configuration file; name one with -c\n", stderr);
	fputs("Try 'lsrd --help'.\n", stderr);
	exit(EXIT_USAGE);
}

static struct dataplane_options dataplane_options(const struct node *node)
{
	static const enum hugepage_policy policies[] = {[SETTING_HUGEPAGES_AUTO] = HUGEPAGES_AUTO,
	                                                [SETTING_HUGEPAGES_TRUE] = HUGEPAGES_WANTED,
	                                                [SETTING_HUGEPAGES_FALSE] =
	                                                        HUGEPAGES_NEVER};
	struct draft draft;
	const struct dataplane_settings *settings =
		store_single(&node->store, KIND_DATAPLANE, &draft);
	struct dataplane_options options = {
		.workers = settings->cores.count ?: settings->workers ?: 1,
		.busy_poll = settings->busy_poll,
		.hugepages = policies[settings->hugepages],
		.memory = settings->memory,
	};

	for (unsigned i = 0; i < options.workers; i++)
		options.cpus[i] =
			settings->cores.count ? (int)((uint32_t *)settings->cores.items)[i] : -1;
	return options;
}

static void on_stop(evutil_socket_t signal, short what, void *host)
{
	(void)signal, (void)what;
	event_base_loopbreak(((struct host *)host)->events);
}

static void on_reload(evutil_socket_t signal, short what, void *host)
{
	struct error error = {0};
	size_t changed;

	(void)signal, (void)what;
	if (!node_reload(((struct host *)host)->node, &changed, &error))
		log_error("reload refused: %s", error.message);
}

static void on_tick(evutil_socket_t unused, short what, void *argument)
{
	struct host *host = argument;

	(void)unused, (void)what;
	node_tick(host->node);
	dataplane_tick(host->dataplane);
}

static void on_dataplane(evutil_socket_t unused, short what, void *argument)
{
	struct host *host = argument;

	(void)unused, (void)what;
	if (dataplane_service(host->dataplane))
		node_tick(host->node);
	trace_poll(host->node);
}

static void on_alarm(evutil_socket_t unused, short what, void *argument)
{
	(void)unused, (void)what, (void)argument; /* it only ends the turn */
}

/* Timers come after the sockets, so that a hello that has arrived beats its own dead timer. */
static void finish_turn(struct host *host, struct event *alarm)
{
	node_run_timers(host->node);
	host_flush(host);

	uint64_t next = timers_next(&host->node->timers), now = host_now(host);
	uint64_t wait = next > now ? (next - now + MICROSECOND - 1) / MICROSECOND : 0;
	if (next != NEVER)
		event_add(alarm,
		          &(struct timeval){(time_t)(wait / 1000000), (long)(wait % 1000000)});
}

static void take_leave(struct host *host)
{
	node_farewell(host->node);
	host_interfaces_drain(host);
}

static struct event_base *precise_event_base(void)
{
	struct event_config *settings = event_config_new();

	event_config_set_flag(settings, EVENT_BASE_FLAG_PRECISE_TIMER);
	struct event_base *base = event_base_new_with_config(settings);
	event_config_free(settings);
	return base;
}

static void run_events(struct host *host, const sigset_t *signals)
{
	struct event_base *base = host->events;
	struct event *events[] = {
		event_new(base, -1, EV_PERSIST, on_tick, host),
		event_new(base, dataplane_descriptor(host->dataplane), EV_READ | EV_PERSIST,
	                  on_dataplane, host),
		evsignal_new(base, SIGTERM, on_stop, host),
		evsignal_new(base, SIGINT, on_stop, host),
		evsignal_new(base, SIGHUP, on_reload, host),
	};
	struct event *alarm = evtimer_new(base, on_alarm, NULL);

	for (size_t i = 0; i < ARRAY_SIZE(events); i++)
		event_add(events[i], i ? NULL : &(struct timeval){.tv_usec = TICK_MICROSECONDS});
	pthread_sigmask(SIG_UNBLOCK, signals, NULL);
	do
		finish_turn(host, alarm);
	while (event_base_loop(base, EVLOOP_ONCE) == 0 && !event_base_got_break(base));
	pthread_sigmask(SIG_BLOCK, signals, NULL);
	take_leave(host);
	event_free(alarm);
	for (size_t i = 0; i < ARRAY_SIZE(events); i++)
		event_free(events[i]);
}

static bool start(struct host *host, struct watcher *watcher, struct error *error)
{
	struct dataplane_options options = dataplane_options(host->node);
	struct dataplane_host callbacks = {host, host_deliver, host_resolve_neighbor};

	if (!netlink_open(&host->netlink, error) || !watcher_start(watcher, host, error) ||
	    !(host->dataplane = dataplane_start(&options, &callbacks, error))) {
		error_prefix(error, "lsrd: ");
		return false;
	}
	if (node_start(host->node, host->dataplane, host, error))
		return true;
	error_locate(error, host->config_path);
	return false;
}

static void prepare_process(sigset_t *signals)
{
	struct rlimit files;

	/* A signal during start-up waits for the loop, so that the stop is always a clean one. */
	sigemptyset(signals);
	sigaddset(signals, SIGTERM);
	sigaddset(signals, SIGINT);
	sigaddset(signals, SIGHUP);
	pthread_sigmask(SIG_BLOCK, signals, NULL);
	signal(SIGPIPE, SIG_IGN);
	if (getrlimit(RLIMIT_NOFILE, &files) == 0) {
		files.rlim_cur = files.rlim_max;
		setrlimit(RLIMIT_NOFILE, &files);
	}
	malloc_trim(0); /* parsing a large file leaves much behind */
}

static bool run(struct host *host, const char *socket, struct error *error)
{
	struct watcher watcher = {0};
	sigset_t signals;

	prepare_process(&signals);
	host->events = precise_event_base();
	/* The socket comes first: a second lsrd must fail before it touches a port. */
	struct api_server *server =
		api_server_open(host, socket, &(struct api_settings){0660, -1, -1}, error);
	bool started = server && start(host, &watcher, error);
	if (started) {
		log_info("serving %s", socket);
		run_events(host, &signals);
		log_info("stopping");
	}
	if (server)
		api_server_close(server);
	else
		error_prefix(error, "lsrd: ");
	host_tenant_sockets_close(host);
	node_destroy(host->node);
	host_set_router_id(host, 0, error);
	if (host->dataplane)
		dataplane_stop(host->dataplane);
	watcher_stop(&watcher);
	netlink_close(&host->netlink);
	event_base_free(host->events);
	return started;
}

int main(int count, char **words)
{
	struct arguments arguments = {.socket = DEFAULT_SOCKET_PATH};
	struct error error = {0};

	parse_arguments(count, words, &arguments);

	struct host host = {.config_path = arguments.config, .node = node_create()};
	host.node->host = &host;
	bool done = node_reload(host.node, NULL, &error);
	if (done && !arguments.check)
		done = run(&host, arguments.socket, &error);
	else
		node_destroy(host.node);
	if (!done)
		fprintf(stderr, "%s\n", error.message);
	return done ? EXIT_DONE : EXIT_REFUSED;
}
