#include "lab/commands.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/file.h>

#include "base/text_file.h"
#include "lab/convergence.h"
#include "lab/daemon.h"
#include "lab/patience.h"
#include "lab/plan/file.h"
#include "lab/readiness.h"
#include "lab/teardown.h"
#include "lab/wiring.h"

enum { DYING_SECONDS = 5 };

/* Sets the lab's topology and returns the file's text, or NULL if anything in it is wrong. */
static char *read_and_check(struct lab *lab, const char *path, struct error *error)
{
	char *text = text_file_read(path, error);

	if (!text) {
		if (!error->line)
			error_locate(error, path);
		return NULL;
	}
	lab->topology = lab_parse(text, error);
	bool valid = lab->topology;
	for (size_t i = 0; valid && i < lab->topology->router_count; i++)
		valid = lab_daemon_check(lab->topology, &lab->topology->nodes[i], error);
	if (valid)
		return text;
	free(text);
	return NULL;
}

bool lab_command_check(struct lab *lab, char *const words[], struct error *error)
{
	char *text = read_and_check(lab, words[0], error);

	if (!text)
		return false;
	free(text);
	lab_print_plan(lab->topology);
	return true;
}

static bool start_routers(const struct lab *lab, struct error *error)
{
	const struct lab_topology *topology = lab->topology;
	pid_t processes[LAB_MAX_NODES] = {0};

	for (size_t i = 0; i < topology->router_count; i++)
		if (lab_interrupted ||
		    !lab_daemon_start(lab, &topology->nodes[i], &processes[i], error))
			return false;
	for (size_t i = 0; i < topology->router_count; i++)
		if (!lab_daemon_await(lab, &topology->nodes[i], processes[i], error))
			return false;
	for (size_t i = 0; i < topology->link_count; i++)
		LAB_ENDS_FOREACH(end, &topology->links[i])
			if ((!end->peer || end < end->peer) && !lab_await_link_up(lab, end, error))
				return false;
	return lab_await_ospf(lab, error) && lab_await_lsps(lab, error);
}

static void note_interrupt(int number)
{
	lab_interrupted = number;
}

static bool start(struct lab *lab, const char *text, struct error *error)
{
	struct sigaction action = {.sa_handler = note_interrupt, .sa_flags = SA_RESTART};
	struct error cleaning = {0};

	sigaction(SIGINT, &action, NULL);
	sigaction(SIGTERM, &action, NULL);
	sigaction(SIGHUP, &action, NULL);
	if (!lab_claim(lab, error))
		return false;
	if (lab_furnish(lab, text, error) && lab_wire_up(lab, error) && start_routers(lab, error) &&
	    !lab_interrupted && lab_mark_started(lab, error))
		return true;
	if (lab_interrupted)
		*error = (struct error){"interrupted, so the lab was not started"};
	if (!lab_tear_down(lab, &cleaning))
		error_set(error, "%s; and then: %s", error->message, cleaning.message);
	return false;
}

bool lab_command_up(struct lab *lab, char *const words[], struct error *error)
{
	char *text = read_and_check(lab, words[0], error);
	bool started = text && lab_require_root(error) && start(lab, text, error);

	free(text);
	if (started)
		printf("Lab '%s' is up. See it with '%s'.\n", lab->name,
		       lab_command_text(lab, "status").text);
	return started;
}

bool lab_command_down(struct lab *lab, char *const words[], struct error *error)
{
	(void)words;
	if (!lab_require_root(error))
		return false;
	if (lab_lock(lab, LOCK_EX))
		return lab_tear_down(lab, error);
	printf("No lab named '%s' is up.\n", lab->name);
	return true;
}

static const struct lab_node *find_router(const struct lab *lab, const char *name,
                                          struct error *error)
{
	const struct lab_node *node = lab_find_node(lab->topology, name, error);

	if (!node || node->is_router)
		return node;
	error_set(error, "%s is a host; name a router", node->name);
	return NULL;
}

bool lab_command_stop(struct lab *lab, char *const words[], struct error *error)
{
	const struct lab_node *router = find_router(lab, words[0], error);

	if (!router)
		return false;
	pid_t process = lab_daemon_process(lab, router);
	return !process || lab_end_process(process, error);
}

bool lab_command_start(struct lab *lab, char *const words[], struct error *error)
{
	const struct lab_node *router = find_router(lab, words[0], error);

	if (!router)
		return false;
	/* One that was just killed keeps its socket for a moment. */
	time_t deadline = lab_deadline(DYING_SECONDS);
	while (lab_daemon_process(lab, router)) {
		if (lab_daemon_answers(lab, router))
			return true;
		if (!lab_pause(deadline))
			return fail(error, "%s is running and does not answer; end it with '%s %s'",
			            router->name, lab_command_text(lab, "stop").text, router->name);
	}

	pid_t process;
	bool running = lab_daemon_launch(lab, router, &process, error) &&
	               lab_daemon_await(lab, router, process, error);
	error->line = 0; /* its file may no longer be the one that the lab file gave */
	return running;
}
