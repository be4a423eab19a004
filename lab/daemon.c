#include "lab/daemon.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/defaults.h"
#include "base/text_file.h"
#include "lab/namespace.h"
#include "lab/patience.h"
#include "lab/plan/router.h"
#include "lab/program.h"

enum { START_SECONDS = 60, ANSWER_MS = 10000 };

/* Turns lsrd's "PATH:LINE: cause" into the cause, at the line of the lab file. False otherwise. */
static bool relocate(const struct lab_node *router, const struct lab_config *config,
                     const char *path, struct error *error)
{
	char *cause = strstr(error->message, path);

	if (!cause || cause[strlen(path)] != ':')
		return false;
	unsigned long line = strtoul(cause + strlen(path) + 1, &cause, 10);
	error->line = lab_config_origin(config, line, router->line);
	error_set(error, "%s", cause + strspn(cause, ": "));
	return true;
}

bool lab_daemon_check(const struct lab_topology *topology, const struct lab_node *router,
                      struct error *error)
{
	static const char path[] = "/dev/stdin";
	struct lab_config config;

	if (!lab_router_config(topology, router, &config, error))
		return false;
	const char *const *words = LAB_WORDS(lab_program_sibling("lsrd"), "-c", path, "--check");
	bool valid = lab_program_run((struct lab_program){words, .input = config.text}, error);
	if (!valid && relocate(router, &config, path, error))
		error_prefix(error, "%s: ", router->name);
	lab_config_free(&config);
	return valid;
}

/* Lets go of the caller's terminal and pipes, so that nobody waits for the router to end. */
static bool detach(const char *log_path)
{
	int input = open("/dev/null", O_RDONLY | O_CLOEXEC);
	int log = open(log_path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0600);

	/* The lab's lock stays held until exec, when `down` can find the process by its namespace.
	 */
	close_range(STDERR_FILENO + 1, ~0u, CLOSE_RANGE_CLOEXEC);
	return input >= 0 && log >= 0 && dup2(input, STDIN_FILENO) >= 0 &&
	       dup2(log, STDOUT_FILENO) >= 0 && dup2(log, STDERR_FILENO) >= 0 && setsid() >= 0;
}

static _Noreturn void become_daemon(const struct lab *lab, const struct lab_node *router)
{
	struct lab_path folder = lab_router_path(lab, router, "");
	struct error error = {0};

	/* DPDK keeps its files in RUNTIME_DIRECTORY. */
	if (!detach(lab_router_path(lab, router, "lsrd.log").text) || chdir(folder.text) != 0 ||
	    setenv("RUNTIME_DIRECTORY", folder.text, true) != 0)
		error_set(&error, "cannot run lsrd in %s: %s", folder.text, strerror(errno));
	else if (lab_node_enter(lab, router, &error))
		lab_program_become(LAB_WORDS(lab_program_sibling("lsrd"), "-c",
		                             lab_router_path(lab, router, "lsrd.conf").text, "-s",
		                             lab_router_path(lab, router, "lsrd.sock").text),
		                   &error);
	fprintf(stderr, "%s\n", error.message);
	_exit(EXIT_REFUSED);
}

bool lab_daemon_start(const struct lab *lab, const struct lab_node *router, pid_t *process,
                      struct error *error)
{
	struct lab_config config;

	if (!lab_router_config(lab->topology, router, &config, error))
		return false;
	bool written =
		text_file_write(lab_router_path(lab, router, "lsrd.conf").text, config.text, error);
	lab_config_free(&config);
	return written && lab_daemon_launch(lab, router, process, error);
}

bool lab_daemon_launch(const struct lab *lab, const struct lab_node *router, pid_t *process,
                       struct error *error)
{
	*process = fork();
	if (*process == 0)
		become_daemon(lab, router);
	return *process > 0 || fail(error, "cannot start %s: %s", router->name, strerror(errno));
}

pid_t lab_daemon_process(const struct lab *lab, const struct lab_node *router)
{
	struct sockaddr_un address = {.sun_family = AF_UNIX};
	struct ucred peer = {0};
	int probe = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);

	if (probe < 0)
		return 0;
	snprintf(address.sun_path, sizeof address.sun_path, "%s",
	         lab_router_path(lab, router, "lsrd.sock").text);
	if (connect(probe, (struct sockaddr *)&address, sizeof address) == 0)
		getsockopt(probe, SOL_SOCKET, SO_PEERCRED, &peer, &(socklen_t){sizeof peer});
	close(probe);
	return peer.pid;
}

json_t *lab_daemon_rows(const struct lab *lab, const struct lab_node *router, const char *method,
                        json_t *parameters, struct error *error)
{
	struct client *client =
		client_connect(lab_router_path(lab, router, "lsrd.sock").text, 0, error);

	if (!client) {
		json_decref(parameters);
		return NULL;
	}
	client_set_timeout(client, ANSWER_MS);
	client_set_interrupt(client, &lab_interrupted);
	json_t *rows = client_rows(client, method, parameters, error);
	client_close(client);
	return rows;
}

bool lab_daemon_answers(const struct lab *lab, const struct lab_node *router)
{
	struct error ignored;
	json_t *rows = lab_daemon_rows(lab, router, "show.router", NULL, &ignored);
	bool answered = rows;

	json_decref(rows);
	return answered;
}

/* The log goes with the lab, so this is the user's only sight of it. */
static void quote_last_words(const struct lab *lab, const struct lab_node *router,
                             struct error *error)
{
	char *log = text_file_read(lab_router_path(lab, router, "lsrd.log").text, error);
	char *last = log ? memrchr(log, '\n', strlen(log) - (*log != '\0')) : NULL;
	struct lab_config config;

	if (!log)
		return;
	lab_error_from_output(error, last ? last + 1 : log);
	free(log);
	if (lab_router_config(lab->topology, router, &config, error)) {
		relocate(router, &config, lab_router_path(lab, router, "lsrd.conf").text, error);
		lab_config_free(&config);
	}
}

bool lab_daemon_await(const struct lab *lab, const struct lab_node *router, pid_t process,
                      struct error *error)
{
	time_t deadline = lab_deadline(START_SECONDS);
	int status;

	do {
		if (lab_daemon_answers(lab, router))
			return true;
		if (waitpid(process, &status, WNOHANG) == process) {
			quote_last_words(lab, router, error);
			error_prefix(error, "%s did not start: %s%s", router->name,
			             WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) : "",
			             WIFSIGNALED(status) ? ", after: " : "");
			return false;
		}
	} while (lab_pause(deadline));
	return fail(error, "%s did not answer in %d s; try fewer routers or a less busy machine",
	            router->name, START_SECONDS);
}
